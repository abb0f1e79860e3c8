package au.bowerbird.monitor;

import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.apache.camel.CamelContext;
import org.apache.camel.Route;

/** Lists, pauses and resumes this node's Camel routes. A pause lasts until the node restarts. */
@Singleton
public class RouteControl {
    private static final int SECONDS_TO_FINISH = 10;
    private static final Set<String> HOUSEKEEPING =
            Set.of("mapping-reload", "monitor", "file-sources", "archive-retention", "retention");

    /**
     * One route.
     *
     * @param from its endpoint, without options
     * @param status paused, or Camel's own word, such as started
     * @param pausable whether the console offers it: not for a step of other routes, nor for housekeeping
     */
    public record State(String id, String from, String status, boolean pausable) {}

    private final CamelContext camel;
    private final Set<String> paused = ConcurrentHashMap.newKeySet();

    RouteControl(CamelContext camel) {
        this.camel = camel;
    }

    /** Lists the routes, starting with those that take records in. */
    public List<State> states() {
        return camel.getRoutes().stream()
                .map(this::state)
                .sorted(Comparator.comparing((State route) -> route.from().matches("(direct|timer):.*"))
                        .thenComparing(State::id))
                .toList();
    }

    public List<String> paused() {
        return states().stream()
                .filter(route -> route.status().equals("paused"))
                .map(State::id)
                .toList();
    }

    /** Lets work in hand finish. A listener then closes its port and its connections, so senders keep their messages. */
    public synchronized void pause(String id) throws Exception {
        paused.add(id);
        camel.getRouteController().stopRoute(id, SECONDS_TO_FINISH, TimeUnit.SECONDS);
    }

    public synchronized void resume(String id) throws Exception {
        camel.getRouteController().startRoute(id);
        paused.remove(id);
    }

    private State state(Route route) {
        var id = route.getId();
        var status = camel.getRouteController().getRouteStatus(id);
        var from = route.getEndpoint()
                .getEndpointBaseUri()
                .replaceFirst("//[^/]*@", "//")
                .replaceFirst("^(\\w+)://", "$1:");
        boolean running = status != null && status.isStarted();
        return new State(
                id,
                from,
                !running && paused.contains(id) ? "paused" : status == null ? "stopped" : Words.of(status),
                !from.startsWith("direct:") && !HOUSEKEEPING.contains(id));
    }
}
