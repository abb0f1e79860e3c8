package au.bowerbird.security.access;

import au.bowerbird.security.users.Role;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;
import java.util.regex.Pattern;

/** The role that each request needs. Whatever is not named here, by its exact spelling, needs an operator. */
final class RequiredRoles {
    private static final Pattern PROBES = Pattern.compile("/q/(health|metrics)(/[\\w-]+)*/?");
    private static final Pattern INTAKE = Pattern.compile("/api/(hl7|files)/?");
    private static final Pattern DRY_RUNS = Pattern.compile("/(api/convert|try)/?");

    private RequiredRoles() {}

    /** Returns the role that the route needs, which is empty if the route is open to all. */
    static Optional<Role> roleFor(RoutingContext context) {
        var method = context.request().method().name();
        var path = context.normalizedPath(); // what the router matches
        if (method.equals("GET") || method.equals("HEAD")) {
            return PROBES.matcher(path).matches() ? Optional.empty() : Optional.of(Role.VIEWER);
        } else if (method.equals("POST") && INTAKE.matcher(path).matches()) {
            return Optional.of(Role.SENDER);
        } else if (method.equals("POST") && DRY_RUNS.matcher(path).matches()) {
            return Optional.of(Role.VIEWER);
        }
        return Optional.of(Role.OPERATOR);
    }
}
