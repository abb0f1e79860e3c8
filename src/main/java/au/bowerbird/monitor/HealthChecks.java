package au.bowerbird.monitor;

import au.bowerbird.monitor.Problem.Kind;
import io.smallrye.health.api.HealthGroup;
import io.smallrye.health.api.Wellness;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import org.apache.camel.CamelContext;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;

/** Ready means that records can be accepted. Whether they are moving is the delivery group's business. */
@Singleton
class HealthChecks {
    private static final String DELIVERY = "delivery";

    private final Monitor monitor;

    HealthChecks(Monitor monitor) {
        this.monitor = monitor;
    }

    /** A restart cures none of the other checks, so none of them counts here. */
    @Produces
    @Liveness
    HealthCheck process() {
        return () -> HealthCheckResponse.up("process");
    }

    @Produces
    @Readiness
    HealthCheck journal() {
        return () -> downFor("journal", Kind.JOURNAL_FAILING).build();
    }

    @Produces
    @Readiness
    HealthCheck disk() {
        return () -> downFor("disk", Kind.DISK_LOW)
                .withData("free-bytes", monitor.recent().freeDiskBytes())
                .build();
    }

    /**
     * A paused route leaves the node ready, or a load balancer would hide the console that can resume it.
     */
    @Produces
    @Readiness
    HealthCheck routes(CamelContext camel) {
        return () -> {
            var check = HealthCheckResponse.named("routes").status(camel.isStarted());
            monitor.recent().routes().forEach(route -> check.withData(route.id(), route.status()));
            return check.build();
        };
    }

    @Produces
    @Wellness
    @HealthGroup("camel")
    HealthCheck camelRoutes(RouteHealth health) {
        return () -> {
            var results = health.results();
            var check = HealthCheckResponse.named("camel-routes")
                    .status(results.stream().noneMatch(health::isDown));
            results.forEach(result ->
                    check.withData(result.getCheck().getId(), result.getState().name()));
            return check.build();
        };
    }

    @Produces
    @HealthGroup(DELIVERY)
    HealthCheck fhirServer() {
        return () -> downFor("fhir-server", Kind.DELIVERY_FAILING).build();
    }

    @Produces
    @HealthGroup(DELIVERY)
    HealthCheck backlog() {
        return () -> downFor("backlog", Kind.BACKLOG_OLD, Kind.JOURNAL_FAILING)
                .withData("pending", monitor.recent().count("pending"))
                .withData("paused", monitor.recent().deliveryPaused())
                .build();
    }

    @Produces
    @HealthGroup(DELIVERY)
    HealthCheck sources() {
        return () ->
                downFor("sources", Kind.SOURCE_SILENT, Kind.RECORDS_REFUSED).build();
    }

    @Produces
    @HealthGroup(DELIVERY)
    HealthCheck files() {
        return () -> downFor("files", Kind.FILE_LATE, Kind.FILES_STUCK, Kind.FILE_REJECTED)
                .build();
    }

    @Produces
    @HealthGroup(DELIVERY)
    HealthCheck nodes() {
        return () -> downFor("nodes", Kind.NODE_DOWN, Kind.NODE_FAILING).build();
    }

    private HealthCheckResponseBuilder downFor(String name, Kind... kinds) {
        var problems = monitor.recent().problemsOf(kinds);
        var check = HealthCheckResponse.named(name).status(problems.isEmpty());
        problems.forEach(problem -> check.withData(problem.key().strip(), problem.message()));
        return check;
    }
}
