package au.bowerbird.ops;

import au.bowerbird.change.Findings;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.monitor.MappingWatch;
import au.bowerbird.monitor.RouteControl;
import au.bowerbird.ops.AuditTrail.Action;
import jakarta.inject.Singleton;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Pauses and resumes delivery and routes, and reloads the mappings. */
@Singleton
public class Controls {
    private final Delivery delivery;
    private final RouteControl routes;
    private final MappingWatch mappings;
    private final AuditTrail audit;

    Controls(Delivery delivery, RouteControl routes, MappingWatch mappings, AuditTrail audit) {
        this.delivery = delivery;
        this.routes = routes;
        this.mappings = mappings;
        this.audit = audit;
    }

    public void pauseDelivery() {
        delivery.pause();
        audit.note(Action.PAUSED, "delivery");
    }

    public void resumeDelivery() {
        delivery.resume();
        audit.note(Action.RESUMED, "delivery");
    }

    public void pauseRoute(String id) {
        // A script may still pause housekeeping, but not the route that would report the pause.
        if (route(id).from().startsWith("direct:") || id.equals("monitor")) {
            throw RequestFailure.conflict("The route " + id + " cannot be paused: other parts rely on it.");
        }
        try {
            routes.pause(id);
        } catch (Exception e) {
            throw failed(id, "stop", e);
        }
        audit.note(Action.PAUSED, "the route " + id);
    }

    public void resumeRoute(String id) {
        route(id);
        try {
            routes.resume(id);
        } catch (Exception e) {
            throw failed(id, "start", e);
        }
        audit.note(Action.RESUMED, "the route " + id);
    }

    public void reloadMappings() {
        var fault = mappings.reload();
        if (fault.isPresent()) {
            throw new RequestFailure(422, "The old mappings stay in force. " + fault.get());
        }
        audit.note(Action.RELOADED, "the mappings");
    }

    private RouteControl.State route(String id) {
        return routes.states().stream()
                .filter(route -> route.id().equals(id))
                .findFirst()
                .orElseThrow(() -> RequestFailure.missing("There is no route " + Findings.quote(id) + "."));
    }

    private static RequestFailure failed(String id, String verb, Exception cause) {
        return RequestFailure.conflict(
                "The route " + id + " did not " + verb + ": " + ExceptionUtils.getRootCauseMessage(cause));
    }
}
