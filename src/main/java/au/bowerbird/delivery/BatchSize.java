package au.bowerbird.delivery;

import au.bowerbird.journal.queue.BatchLimit;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/**
 * The most records in the next batch. It starts small, so that the server's pace is learnt from writes that are quick to
 * wait out. A full batch of a size that the server has never answered would need the whole time-out.
 */
final class BatchSize {
    private static final int GROWTH = 4;

    private static final Duration FULL_AFTER_A_FAILURE = Duration.ofMinutes(5);

    private final int full;
    private final InstantSource clock;
    private int now;
    private Instant staysFullUntil = Instant.MIN;

    BatchSize(int full, InstantSource clock) {
        this.full = full;
        this.clock = clock;
        this.now = Math.min(GROWTH, full);
    }

    synchronized BatchLimit now() {
        return clock.instant().isBefore(staysFullUntil)
                ? BatchLimit.of(full)
                : new BatchLimit(Math.min(now, Math.max(1, full / GROWTH)), now);
    }

    synchronized void settled(int records) {
        now = Math.max(now, Math.min(full, GROWTH * records));
    }

    /** Small batches would take too long to get past a run of records that fail. */
    synchronized void failed() {
        now = full;
        staysFullUntil = clock.instant().plus(FULL_AFTER_A_FAILURE);
    }
}
