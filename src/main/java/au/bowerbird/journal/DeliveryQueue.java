package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.Mark;
import au.bowerbird.journal.queue.Leases;
import au.bowerbird.journal.queue.ServerLimits;
import au.bowerbird.journal.search.PatientIndex;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The pending records. Workers on every node take them a batch at a time, each with whole patient groups. */
public final class DeliveryQueue {
    private final Database database;
    private final Clock clock;
    private final Set<String> openTurns = ConcurrentHashMap.newKeySet();
    private final Semaphore news = new Semaphore(0);
    private volatile Consumer<Finished> listener = finished -> {};

    DeliveryQueue(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** A new turn, to be closed. It first frees the records that a dead worker had in hand. It is never empty. */
    public Optional<Turn> takeTurn() {
        for (var turn : Leases.turns(database)) {
            if (!openTurns.contains(turn)) {
                NodeLock.take(database, turn).ifPresent(dead -> {
                    try (dead) {
                        database.change(new Leases(database, turn)::release);
                    }
                });
            }
        }
        return Optional.of(new Turn(database, clock, listener, openTurns));
    }

    /** Holds a pending record. Returns false if it is not pending, or a worker has it in hand. */
    @Internal
    public boolean hold(long id, Cause cause) {
        try (var turn = takeTurn().orElseThrow()) {
            var outcomes = turn.claim(List.of(id)).stream()
                    .map(Queued::entry)
                    .filter(entry -> entry.status() == Status.PENDING)
                    .map(entry -> new Outcome(id, entry.replays(), cause, List.of(), Trace.NONE))
                    .toList();
            turn.hold(outcomes);
            return !outcomes.isEmpty();
        } finally {
            wake();
        }
    }

    @Internal
    public ServerLimits limitsOf(String serverUrl) {
        return new ServerLimits(database, clock, serverUrl);
    }

    /** Keeps every node from delivering until then. */
    @Internal
    public void throttle(Instant until) {
        database.change(handle -> handle.execute(
                "UPDATE delivery SET not_before = ? WHERE not_before < ?", until.toEpochMilli(), until.toEpochMilli()));
    }

    /** Whether it is neither paused nor throttled. */
    @Internal
    public boolean isOpen() {
        return database.read(handle -> handle.select(
                                "SELECT COUNT(*) FROM delivery WHERE NOT paused AND not_before <= ?", clock.millis())
                        .mapTo(Integer.class)
                        .one())
                > 0;
    }

    /** Ends a throttle, and the rest of every record that waits. */
    @Internal
    public void hurry() {
        database.change(handle -> handle.execute("UPDATE delivery SET not_before = 0"));
        database.change(handle ->
                handle.execute("UPDATE waiting SET next_try = ? WHERE next_try > ?", clock.millis(), clock.millis()));
    }

    /** The listener hears of each record that this node finishes, after the commit. */
    public void onFinished(Consumer<Finished> listener) {
        this.listener = listener;
    }

    /** Waits until this node has queued something since the last wait, or the time is up. */
    public void awaitNews(Duration atMost) throws InterruptedException {
        if (news.tryAcquire(atMost.toMillis(), TimeUnit.MILLISECONDS)) {
            news.drainPermits();
        }
    }

    public void wake() {
        if (news.availablePermits() == 0) {
            news.release();
        }
    }

    /** A pause holds for every node, and outlasts a restart. */
    public void setPaused(boolean paused) {
        database.change(handle -> {
            handle.execute("UPDATE delivery SET paused = ?", paused);
            if (!paused) {
                Mark.PAUSED_BY_RESTORE.remove(handle);
            }
        });
        wake();
    }

    /** Whether it is paused because the journal was restored from a backup. */
    @Internal
    public boolean pausedByRestore() {
        return database.read(Mark.PAUSED_BY_RESTORE::in).isPresent();
    }

    @Internal
    public PatientIndex patients() {
        return new PatientIndex(database);
    }

    public boolean paused() {
        return database.read(handle -> handle.select("SELECT paused FROM delivery")
                .mapTo(Boolean.class)
                .one());
    }
}
