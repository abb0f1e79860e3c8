package au.bowerbird.monitor;

import au.bowerbird.change.Internal;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Counts;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.monitor.Problem.Kind;
import au.bowerbird.record.Decision;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Takes the overview, which health, metrics, the webhook and the console all read. */
@Singleton
@Named("monitor")
public class Monitor {
    /** Health and metrics are open to all, so their callers must not be able to load the journal. */
    private static final Duration REUSE_FOR = Duration.ofMillis(250);

    private static final Logger LOG = Logger.getLogger(Monitor.class);
    /** The others are logged where they happen. */
    private static final Kind[] LOGGED = {Kind.NODE_DOWN, Kind.NODE_FAILING, Kind.RECORDS_REFUSED};

    private final Journal journal;
    private final Cluster cluster;
    private final NodeProblems node;
    private final SourceProblems sources;
    private final RouteControl routes;
    private final MllpListeners mllp;
    private final Activity activity;
    private final Duration backlogAge;
    private final Clock clock;
    private @Nullable Overview recent;
    private long takenAt;
    private Set<String> logged = Set.of();

    Monitor(
            Journal journal,
            NodeProblems node,
            SourceProblems sources,
            RouteControl routes,
            MllpListeners mllp,
            Activity activity,
            Settings settings,
            Cluster cluster,
            Clock clock) {
        this.cluster = cluster;
        this.journal = journal;
        this.node = node;
        this.sources = sources;
        this.routes = routes;
        this.mllp = mllp;
        this.activity = activity;
        this.backlogAge = settings.get(Setting.BACKLOG_AGE);
        this.clock = clock;
    }

    /** The monitor route's first step. */
    public Overview refresh() {
        var overview = recent();
        activity.pending(overview.count("pending"));
        if (overview.journalWasRead()) {
            var standing = overview.problemsOf(LOGGED);
            standing.stream()
                    .filter(problem -> !logged.contains(problem.key()))
                    .forEach(problem -> LOG.warn(problem.message()));
            logged = standing.stream().map(Problem::key).collect(Collectors.toSet());
        }
        return overview;
    }

    /** Ends a problem that is {@link Problem#dismissible}, until it happens again. */
    @Internal
    public void dismiss(Problem problem) throws IOException {
        switch (problem.kind()) {
            case NODE_DOWN -> cluster.forget(problem.subject());
            case RECORDS_REFUSED -> sources.dismissRefusals(problem.subject());
            case FILE_REJECTED -> node.dismissRejected(problem.subject());
            default -> throw new IllegalArgumentException(problem.kind() + " cannot be dismissed");
        }
    }

    /**
     * Returns a recent overview. Its age counts from when it was finished, or else every gauge would wait for a journal
     * that is timing out.
     */
    synchronized Overview recent() {
        if (recent == null || System.nanoTime() - takenAt > REUSE_FOR.toNanos()) {
            recent = now();
            takenAt = System.nanoTime();
        }
        return recent;
    }

    public Overview now() {
        var problems = new ArrayList<>(node.find());
        try {
            return withJournal(problems);
        } catch (JournalException e) {
            problems.add(0, new Problem(Kind.JOURNAL_FAILING, "Records are being refused: " + e.getMessage()));
            return new Overview(
                    problems, Map.of(), 0, false, List.of(), routes.states(), mllp.connections(), journal.freeBytes());
        }
    }

    private Overview withJournal(List<Problem> ofNode) {
        var problems = new ArrayList<>(ofNode);
        if (problems.stream().noneMatch(problem -> problem.kind() == Kind.DISK_LOW)) {
            journal.requireWritable();
        }
        var counts = journal.counts().byStatus();
        var waited = longestWait();
        boolean paused = journal.queue().paused();
        var heard = sources.heard();
        long held = counts.getOrDefault(Status.HELD, 0L);
        long conflicts = journal.conflicts().count();
        problems.addAll(sources.find(heard));
        problems.addAll(cluster.problems(ofNode));
        if (waited.compareTo(backlogAge) > 0) {
            problems.add(new Problem(Kind.BACKLOG_OLD, "The oldest pending record has waited " + Words.span(waited)));
        }
        if (paused) {
            problems.add(new Problem(
                    Kind.DELIVERY_PAUSED,
                    "Delivery is paused"
                            + (journal.queue().pausedByRestore()
                                    ? ", because this journal was restored from a backup"
                                    : "")));
        }
        if (held > 0) {
            problems.add(new Problem(Kind.RECORDS_HELD, Words.count(held, "held record") + " to replay or discard"));
        }
        if (conflicts > 0) {
            var facts = journal.conflicts().facts();
            problems.add(new Problem(
                    Kind.CONFLICTS_OPEN,
                    Words.count(conflicts, (facts.size() == 1 ? facts.iterator().next() + " " : "") + "conflict")
                            + " to decide"));
        }
        problems.sort(Comparator.comparing(Problem::kind));
        return new Overview(
                problems,
                inWords(counts),
                waited.toSeconds(),
                paused,
                senders(heard),
                routes.states(),
                mllp.connections(),
                journal.freeBytes());
    }

    private Duration longestWait() {
        return Stream.of(Lane.values())
                .flatMap(lane -> journal.counts().oldestPending(lane).stream())
                .min(Comparator.naturalOrder())
                .map(oldest -> Duration.between(oldest, clock.instant()))
                .orElse(Duration.ZERO);
    }

    private List<Overview.Sender> senders(List<Counts.OfSource> heard) {
        var senders = new TreeMap<String, Overview.Sender>();
        sources.watched().forEach(name -> senders.put(name, new Overview.Sender(name, Map.of(), null)));
        heard.stream()
                .filter(source -> !source.source().equals(Decision.SOURCE))
                .forEach(source -> senders.put(
                        source.source(),
                        new Overview.Sender(source.source(), inWords(source.records()), source.lastHeard())));
        return senders.values().stream()
                .sorted(Comparator.comparingLong(Overview.Sender::total).reversed())
                .toList();
    }

    private static Map<String, Long> inWords(Map<Status, Long> counts) {
        var words = new LinkedHashMap<String, Long>();
        counts.forEach((status, count) -> words.put(Words.of(status), count));
        return words;
    }
}
