package au.bowerbird.delivery;

import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Queued;
import au.bowerbird.journal.Turn;
import au.bowerbird.logging.Loggable;
import com.google.common.collect.Comparators;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Drains the journal into the FHIR server, and waits out whatever is in the way. routes/delivery.yaml drives it. */
public final class Delivery {
    private static final Logger LOG = Logger.getLogger(Delivery.class);

    /** How soon we notice work that another node took in or left behind. Our own wakes us at once. */
    private static final Duration POLL = Duration.ofMillis(500);

    private static final Duration FIRST_BACKOFF = Duration.ofMillis(250);
    private static final Duration PROBE_WHEN_IDLE_FOR = Duration.ofSeconds(10);

    /** Why this node cannot deliver. It holds no patient data. */
    public record Trouble(String cause, Instant since) {}

    private final DeliveryQueue queue;
    private final Courier courier;
    private final int batchSize;
    private final Backoff backoff;
    private final Suspects suspects;
    private final Clock clock;

    private boolean warm;
    private int limit;
    private int failures;
    private Instant lastTried = Instant.EPOCH;
    private volatile Instant notBefore = Instant.EPOCH;
    private volatile @Nullable Trouble trouble;

    public Delivery(DeliveryQueue queue, Courier courier, int batchSize, Duration maxBackoff, Clock clock) {
        this.queue = queue;
        this.courier = courier;
        this.batchSize = batchSize;
        this.limit = batchSize;
        this.backoff = new Backoff(FIRST_BACKOFF, maxBackoff);
        this.suspects = new Suspects(maxBackoff.multipliedBy(4));
        this.clock = clock;
    }

    /** Delivers one batch, or waits a moment for one. */
    public synchronized void deliverNext() throws InterruptedException {
        var wait = Duration.between(clock.instant(), notBefore);
        if (wait.toMillis() > 0) {
            queue.awaitNews(Comparators.min(wait, POLL));
        } else if (!tryBatch()) {
            queue.awaitNews(POLL);
        }
    }

    public Optional<Trouble> trouble() {
        return Optional.ofNullable(trouble);
    }

    public boolean paused() {
        return queue.paused();
    }

    /** Stops every node after the batch in hand. Intake goes on. */
    public void pause() {
        queue.setPaused(true);
    }

    /** Also cuts short a back-off. */
    public void resume() {
        notBefore = Instant.EPOCH;
        queue.setPaused(false);
    }

    /** Returns whether to go on at once. */
    private boolean tryBatch() {
        try {
            if (!warm) {
                courier.warmUp();
                warm = true;
            }
            return !queue.paused() && (queue.takeTurn().map(this::use).orElse(false) || probe());
        } catch (ServerFailure failure) {
            backOff(failure.getMessage(), failure.retryAfter());
        } catch (JournalException e) {
            backOff(String.valueOf(e.getMessage()), Duration.ZERO);
        } catch (RuntimeException | Error bug) {
            LOG.error("Delivery failed", Loggable.trace(bug));
            backOff("an internal error (" + bug.getClass().getSimpleName() + "): see the log", Duration.ZERO);
        }
        return true;
    }

    private boolean use(Turn turn) {
        try (turn) {
            var batch = next(turn);
            if (batch.isEmpty()) {
                limit = batchSize;
                return false;
            }
            try {
                new Round(courier, turn, suspects, clock).deliver(batch);
            } catch (ServerFailure failure) {
                if (failure.kind() != ServerFailure.Kind.OUTAGE) {
                    // It may be too much for a slow server, or hold a record that upsets it.
                    limit = Math.max(1, Math.min(batchSize, batch.size()) / 2);
                }
                throw failure;
            }
            limit = Math.min(batchSize, limit * 2);
            inContact();
            return true;
        }
    }

    private List<Queued> next(Turn turn) {
        var now = clock.instant();
        var setAside = suspects.setAside(now);
        var batch = turn.next(limit, setAside, limit == batchSize && failures == 0);
        if (batch.isEmpty() && !setAside.isEmpty()) {
            batch = turn.next(limit, suspects.resting(now));
        }
        // A suspect goes alone.
        int trusted = (int) batch.stream()
                .takeWhile(record -> !suspects.contains(record.entry().id()))
                .count();
        return batch.isEmpty() ? batch : batch.subList(0, Math.max(1, trusted));
    }

    /** While idle, shows a wrong address or a dead server before a record has to wait for it. */
    private boolean probe() {
        if (clock.instant().isAfter(lastTried.plus(PROBE_WHEN_IDLE_FOR))) {
            try {
                courier.probe();
                inContact();
            } catch (ServerFailure failure) {
                report(failure.getMessage());
                notBefore = clock.instant().plus(failure.retryAfter());
            }
        }
        return false;
    }

    private void inContact() {
        if (trouble != null) {
            LOG.info("Delivery is working again");
        }
        trouble = null;
        failures = 0;
        lastTried = clock.instant();
    }

    private void backOff(String cause, Duration retryAfter) {
        report(cause);
        notBefore = clock.instant().plus(Comparators.max(backoff.after(++failures), retryAfter));
    }

    private void report(String cause) {
        var before = trouble;
        if (before == null || !before.cause().equals(cause)) {
            LOG.warnf("Delivery is waiting, and will try again: %s", cause);
        }
        lastTried = clock.instant();
        trouble = new Trouble(cause, before == null ? lastTried : before.since());
    }
}
