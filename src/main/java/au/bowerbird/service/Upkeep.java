package au.bowerbird.service;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import com.google.common.base.Stopwatch;
import com.google.common.collect.Comparators;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;

/** Keeps the index of words up with the journal, and feeds long replays to the queue. */
@Internal
@Singleton
public class Upkeep {
    /** A replay waits while this many records are pending, so that it can be stopped, and leaves room for files. */
    public static final int MOST_QUEUED = 5000;

    private static final Duration IDLE = Duration.ofSeconds(1);
    /** Indexing takes at most a tenth of the time, since ACKs share its database. */
    private static final int RESTS_PER_STEP = 9;

    /** It takes a hundredth while a burst lasts, which is when this many commits come during one step. */
    private static final int COMMITS_IN_A_BURST = 10;

    private static final int RESTS_IN_A_BURST = 99;

    private final Journal journal;
    private final CurrentMappings mappings;
    private final List<Repeating> threads =
            List.of(new Repeating("indexing", this::index), new Repeating("replays", this::replay));

    Upkeep(Journal journal, CurrentMappings mappings) {
        this.journal = journal;
        this.mappings = mappings;
    }

    /** Indexes for up to this long. Gives the number of records whose words still cannot be found. */
    public long catchUp(Duration atMost) {
        var time = Stopwatch.createStarted();
        while (indexSome()) {
            if (time.elapsed().compareTo(atMost) > 0) {
                return journal.text().backlog();
            }
        }
        return 0;
    }

    void start(@Observes StartupEvent unused) {
        threads.forEach(Repeating::start);
    }

    void stop(@Observes ShutdownEvent unused) {
        threads.forEach(Repeating::close);
    }

    private boolean indexSome() {
        var mapper = new Mapper(mappings.get());
        return journal.text().advance(record -> Wording.of(record, mapper));
    }

    private Duration index() {
        var time = Stopwatch.createStarted();
        long commits = journal.commitsOfArrivals();
        if (!indexSome()) {
            return IDLE;
        }
        int rests = journal.commitsOfArrivals() - commits >= COMMITS_IN_A_BURST ? RESTS_IN_A_BURST : RESTS_PER_STEP;
        return Comparators.min(time.elapsed().multipliedBy(rests), IDLE.multipliedBy(5));
    }

    private Duration replay() {
        var running = journal.replays().running();
        if (running.isEmpty()) {
            return IDLE;
        }
        boolean hasRoom = journal.counts().byStatus().getOrDefault(Status.PENDING, 0L) < MOST_QUEUED;
        return hasRoom && journal.replays().advance(running.get(0).id()) ? Duration.ofMillis(10) : IDLE;
    }
}
