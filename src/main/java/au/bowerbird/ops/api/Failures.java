package au.bowerbird.ops.api;

import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.journal.JournalException;
import au.bowerbird.logging.Loggable;
import au.bowerbird.ops.RequestFailure;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.apache.commons.lang3.StringUtils;
import org.jboss.logging.Logger;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Words every failure of an HTTP request. Left to Quarkus, one would be logged with its query and its message. */
public class Failures {
    private static final Logger LOG = Logger.getLogger(Failures.class);

    public record Reply(String error) {}

    @ServerExceptionMapper
    Response refused(RequestFailure failure) {
        return reply(Response.status(failure.status()), String.valueOf(failure.getMessage()));
    }

    @ServerExceptionMapper
    Response unavailable(JournalException failure) {
        return reply(Response.status(503), StringUtils.capitalize(failure.getMessage()) + ".");
    }

    @ServerExceptionMapper
    Response unreachable(ServerFailure failure) {
        return reply(Response.status(503), "This needs the FHIR server, which cannot be read just now.");
    }

    @ServerExceptionMapper
    Response unrouted(WebApplicationException failure) {
        var response = failure.getResponse();
        return reply(
                Response.fromResponse(response),
                response.getStatus() == 404
                        ? "There is nothing at this address."
                        : response.getStatusInfo().getReasonPhrase() + ".");
    }

    @ServerExceptionMapper
    Response unexpected(Exception failure) {
        LOG.error("An HTTP request failed", Loggable.trace(failure));
        return reply(Response.status(500), "Bowerbird failed on this request: see its log.");
    }

    private static Response reply(Response.ResponseBuilder response, String error) {
        return response.type(MediaType.APPLICATION_JSON)
                .entity(new Reply(error))
                .build();
    }
}
