package au.bowerbird.console;

import au.bowerbird.ops.DryRun;
import au.bowerbird.ops.RequestFailure;
import au.bowerbird.ops.api.Failures;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import org.apache.commons.lang3.math.NumberUtils;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;
import org.jboss.resteasy.reactive.server.WithFormRead;
import org.jboss.resteasy.reactive.server.core.ResteasyReactiveRequestContext;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveContainerRequestContext;

/** What every page and form passes through. */
class Guards {
    private final Visit visit;
    private final DryRun dryRun;

    Guards(Visit visit, DryRun dryRun) {
        this.visit = visit;
        this.dryRun = dryRun;
    }

    /** Quarkus's own CSRF filter is for every route, and would turn away curl's form-typed posts to the API. */
    @FromOwnPage
    @WithFormRead
    @ServerRequestFilter
    void requireToken(ResteasyReactiveContainerRequestContext context) {
        var request = (ResteasyReactiveRequestContext) context.getServerRequestContext();
        if (!(request.getFormParameter("token", true, false) instanceof String token && visit.sentOwnToken(token))) {
            throw RequestFailure.bad(
                    "Nothing was done, as this form is stale or is not the console's own. Reload the page and try again.");
        }
    }

    /** Refuses an upload that is too large, before it is taken in. */
    @ServerRequestFilter(preMatching = true)
    void limitUpload(ContainerRequestContext request) {
        if (request.getUriInfo().getPath().startsWith("/try")) {
            dryRun.requireSmallEnough(NumberUtils.toLong(request.getHeaderString("Content-Length")));
        }
    }

    @ServerResponseFilter
    void finish(ContainerRequestContext request, ContainerResponseContext response) {
        if (response.getEntity() instanceof Failures.Reply reply
                && !request.getUriInfo().getPath().matches("/(api|q)(/.*)?")) {
            response.setEntity(
                    Pages.failure(response.getStatus(), reply.error()).render());
            response.getHeaders().putSingle("Content-Type", Views.HTML);
        }
        var headers = response.getHeaders();
        headers.putSingle("Cache-Control", "no-store");
        headers.putSingle("Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'");
        headers.putSingle("Referrer-Policy", "same-origin");
        headers.putSingle("X-Content-Type-Options", "nosniff");
    }
}
