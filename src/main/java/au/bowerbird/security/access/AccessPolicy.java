package au.bowerbird.security.access;

import au.bowerbird.security.users.Role;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.vertx.http.runtime.security.HttpSecurityPolicy;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.inject.Singleton;
import java.util.Locale;

/** The one check that every HTTP request passes before it is routed, whether or not a route exists for it. */
@Singleton
class AccessPolicy implements HttpSecurityPolicy {
    private final HttpAccess access;

    AccessPolicy(HttpAccess access) {
        this.access = access;
    }

    @Override
    public Uni<CheckResult> checkPermission(
            RoutingContext context, Uni<SecurityIdentity> identity, AuthorizationRequestContext blocking) {
        var needed = RequiredRoles.roleFor(context);
        if (needed.isEmpty()) {
            return CheckResult.permit();
        } else if (access.isOpen() && hasForeignHost(context.request())) {
            return refuse(context, 403, "With no users, Bowerbird answers only to localhost: see docs/security.md.");
        } else if (hasForeignOrigin(context.request())) {
            return refuse(context, 403, "A request from another site's page is refused.");
        }
        return identity.chain(user -> decide(context, user, needed.get()));
    }

    private static Uni<CheckResult> decide(RoutingContext context, SecurityIdentity user, Role needed) {
        if (user.isAnonymous()) {
            return CheckResult.deny(); // Quarkus asks for a log-in
        } else if (user.hasRole(needed.toString()) || user.hasRole(Role.OPERATOR.toString())) {
            return CheckResult.permit();
        }
        return refuse(context, 403, "This needs the " + needed + " role.");
    }

    /** A web page can reach loopback by pointing its own name there, but the Host header then shows that name. */
    private boolean hasForeignHost(HttpServerRequest request) {
        var authority = request.authority();
        return authority == null
                || !(Loopback.isSpelt(authority.host()) || authority.host().equalsIgnoreCase(access.host()));
    }

    /** The scheme is not compared, as a proxy in front may do the TLS. */
    private static boolean hasForeignOrigin(HttpServerRequest request) {
        var origin = request.getHeader("Origin");
        // Only a browser sets Sec-Fetch-Site, and it stays right when a proxy rewrites Host.
        if (origin == null || "same-origin".equals(request.getHeader("Sec-Fetch-Site"))) {
            return false;
        }
        var own = request.authority();
        return own == null || !site(origin).equals(site(own.host() + (own.port() < 0 ? "" : ":" + own.port())));
    }

    private static String site(String address) {
        return address.toLowerCase(Locale.ROOT).replaceAll("^https?://|:(80|443)$", "");
    }

    /** Answers with a sentence, where Quarkus's own refusal is blank. The request goes no further. */
    static <T> Uni<T> refuse(RoutingContext context, int status, String sentence) {
        context.request().resume(); // discards the body, so that a sender gets as far as reading the answer
        context.response()
                .setStatusCode(status)
                .putHeader("Content-Type", "text/plain; charset=UTF-8")
                .end(sentence + "\n");
        return Uni.createFrom().nothing();
    }
}
