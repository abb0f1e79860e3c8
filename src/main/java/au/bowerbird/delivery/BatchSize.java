package au.bowerbird.delivery;

/**
 * The most records in the next batch. It starts small, so that the server's pace is learnt from writes that are quick to
 * wait out. A full batch of a size that the server has never answered would need the whole time-out.
 */
final class BatchSize {
    private static final int GROWTH = 4;

    private final int full;
    private int now;

    BatchSize(int full) {
        this.full = full;
        this.now = Math.min(GROWTH, full);
    }

    synchronized int now() {
        return now;
    }

    synchronized void settled(int records) {
        now = Math.max(now, Math.min(full, GROWTH * records));
    }

    /** Small batches would take too long to get past a run of records that fail. */
    synchronized void failed() {
        now = full;
    }
}
