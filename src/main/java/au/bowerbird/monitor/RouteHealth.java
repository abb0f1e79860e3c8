package au.bowerbird.monitor;

import au.bowerbird.monitor.Problem.Kind;
import com.google.common.collect.Sets;
import jakarta.inject.Singleton;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.camel.CamelContext;
import org.apache.camel.health.HealthCheck;
import org.apache.camel.health.HealthCheck.Result;
import org.apache.camel.health.HealthCheck.State;
import org.apache.camel.impl.health.ConsumersHealthCheckRepository;
import org.apache.camel.impl.health.DefaultHealthCheckRegistry;
import org.apache.camel.impl.health.RoutesHealthCheckRepository;
import org.apache.commons.lang3.StringUtils;
import org.jboss.logging.Logger;

/** Camel's own checks of its routes and consumers. Their details may name a patient's file, so none is shown. */
@Singleton
class RouteHealth {
    private static final Logger LOG = Logger.getLogger(RouteHealth.class);

    private final DefaultHealthCheckRegistry registry;
    private final RouteControl routes;
    private Set<Problem> logged = Set.of();

    RouteHealth(CamelContext camel, RouteControl routes) {
        this.registry = new DefaultHealthCheckRegistry(camel);
        this.routes = routes;
        registry.register(new RoutesHealthCheckRepository());
        registry.register(new ConsumersHealthCheckRepository());
    }

    List<Result> results() {
        return registry.stream().map(HealthCheck::call).toList();
    }

    /** A sender's SFTP server being down is a problem of that source's. */
    boolean isDown(Result result) {
        return result.getState() == State.DOWN
                && !routeOf(result).startsWith("sftp-")
                && !routes.paused().contains(routeOf(result));
    }

    /** The consumers whose last poll failed. One that has yet to poll is down too, but with no error. */
    synchronized Set<Problem> problems() {
        var problems = new HashSet<Problem>();
        for (var result : results()) {
            result.getError()
                    .filter(error -> isDown(result))
                    .ifPresent(error -> problems.add(new Problem(
                            Kind.ROUTE_FAILING,
                            routeOf(result),
                            "The route %s cannot read its source (%s)"
                                    .formatted(routeOf(result), error.getClass().getSimpleName()))));
        }
        Sets.difference(problems, logged).forEach(problem -> LOG.warn(problem.message()));
        logged = problems;
        return problems;
    }

    private static String routeOf(Result result) {
        return StringUtils.substringAfter(result.getCheck().getId(), ":");
    }
}
