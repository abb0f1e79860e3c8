package au.bowerbird.intake;

import au.bowerbird.change.Refusal;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.support.DefaultExchange;

/** HL7 over HTTP: a message in, its ACK out. */
@Path("/api/hl7")
public class Hl7Resource {
    private static final String ER7 = "x-application/hl7-v2+er7";

    private final Hl7Intake intake;
    private final Allowance allowance;
    private final ProducerTemplate routes;

    Hl7Resource(Hl7Intake intake, Allowance allowance, ProducerTemplate routes) {
        this.intake = intake;
        this.allowance = allowance;
        this.routes = routes;
    }

    @POST
    public Response receive(InputStream body, @Context HttpServerRequest request) {
        try (var frame = read(body, "HTTP from " + request.remoteAddress().hostAddress())) {
            frame.needsOneAnswer = true;
            intake.receive(
                    frame,
                    new DefaultExchange(routes.getCamelContext()),
                    exchange -> routes.send("direct:hl7", exchange));
            var status = frame.refusal().map(Hl7Resource::status).orElse(200);
            return Response.status(status)
                    .type(ER7)
                    .entity(intake.ack(frame).orElseThrow())
                    .build();
        }
    }

    private Frame read(InputStream body, String origin) {
        var buffer = new FrameBuffer(allowance, origin);
        var chunk = new byte[16 << 10];
        try {
            for (int length = body.read(chunk); length >= 0; length = body.read(chunk)) {
                buffer.add(ByteBuffer.wrap(chunk, 0, length));
            }
            return buffer.whole();
        } catch (Refusal pastLimit) {
            return buffer.refused(pastLimit);
        } catch (IOException e) {
            return buffer.refused(new Refusal(Refusal.Reason.UNREADABLE, "MSH", "the request was cut short"));
        }
    }

    /** In HL7 over HTTP, a refusal of the content is told by the ACK and not by the status. */
    private static int status(Refusal refusal) {
        return switch (refusal.reason()) {
            case TOO_LARGE -> 413;
            case UNAVAILABLE -> 503;
            default -> 200;
        };
    }
}
