package au.bowerbird.monitor;

import au.bowerbird.change.Internal;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Nodes;
import au.bowerbird.monitor.Problem.Kind;
import au.bowerbird.service.Repeating;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** This node among the others: it says every few seconds that it is alive, and sees whether they are. */
@Internal
@Singleton
public class Cluster {
    private static final Duration BEAT = Duration.ofSeconds(2);

    private final Nodes nodes;
    private final NodeProblems own;
    private final MllpListeners mllp;
    private final String name;
    private final Repeating heart = new Repeating("heartbeat", this::beat);

    Cluster(Journal journal, NodeProblems own, MllpListeners mllp, Settings settings) {
        this.nodes = journal.nodes();
        this.own = own;
        this.mllp = mllp;
        this.name = settings.find(Setting.NODE_NAME)
                .orElseGet(() -> Webhook.hostName() + ":" + settings.get(Setting.HTTP_PORT));
    }

    /** This one first. */
    public List<Nodes.Node> nodes() {
        return Stream.concat(Stream.of(self()), others().stream()).toList();
    }

    /** What is wrong with the other nodes, and is not also wrong with this one. */
    List<Problem> problems(List<Problem> ours) {
        var problems = new ArrayList<Problem>();
        var shared = kindsOf(ours);
        for (var node : others()) {
            var kinds = node.problems().stream()
                    .filter(kind -> !shared.contains(kind))
                    .toList();
            if (node.gone()) {
                problems.add(new Problem(
                        Kind.NODE_DOWN,
                        node.name(),
                        "The node " + node.name() + " has not been heard for "
                                + Words.span(Duration.ofSeconds(node.silentSeconds()))));
            } else if (!kinds.isEmpty()) {
                problems.add(new Problem(
                        Kind.NODE_FAILING,
                        node.name(),
                        "The node " + node.name() + " has a problem of its own: " + String.join(", ", kinds)));
            }
        }
        return problems;
    }

    void forget(String node) {
        nodes.forget(node);
    }

    void start(@Observes StartupEvent unused) {
        heart.start();
    }

    void stop(@Observes ShutdownEvent unused) {
        heart.close();
    }

    private List<Nodes.Node> others() {
        return nodes.all().stream().filter(node -> !node.name().equals(name)).toList();
    }

    private Nodes.Node self() {
        return new Nodes.Node(name, 0, mllp.connections(), kindsOf(own.lastFound()));
    }

    private Duration beat() {
        nodes.beat(self());
        return BEAT;
    }

    private static List<String> kindsOf(List<Problem> problems) {
        return problems.stream()
                .filter(Problem::urgent)
                .map(problem -> problem.kind().toString())
                .distinct()
                .toList();
    }
}
