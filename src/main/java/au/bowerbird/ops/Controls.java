package au.bowerbird.ops;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.monitor.MappingWatch;
import au.bowerbird.monitor.Monitor;
import au.bowerbird.monitor.Problem;
import au.bowerbird.monitor.RouteControl;
import au.bowerbird.ops.AuditTrail.Action;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Pauses and resumes delivery and routes, and reloads the mappings. */
@Singleton
public class Controls {
    private final Delivery delivery;
    private final RouteControl routes;
    private final MappingWatch mappings;
    private final AuditTrail audit;
    private final Monitor monitor;

    Controls(Delivery delivery, RouteControl routes, MappingWatch mappings, AuditTrail audit, Monitor monitor) {
        this.monitor = monitor;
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

    /** Takes the parameters kind and subject, as the overview gives them. */
    @Internal
    public void dismiss(Map<String, List<String>> parameters) throws IOException {
        var query = new Query(parameters, "kind", "subject");
        var kind = query.choice("kind", Problem.Kind.class);
        var subject = query.required("subject");
        var problem = monitor.now().problems().stream()
                .filter(now -> now.kind() == kind && now.subject().equals(subject))
                .findFirst()
                .orElseThrow(() ->
                        RequestFailure.missing("There is no problem of that kind and subject. It may have ended."));
        if (!problem.dismissible()) {
            throw RequestFailure.conflict("That problem cannot be dismissed: it ends when its cause does.");
        }
        monitor.dismiss(problem);
        audit.note(Action.DISMISSED, problem.message());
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
