package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;

/**
 * How many records a batch may have.
 *
 * @param least the size that batches shrink to as a file ends, so that its last rows keep every worker busy
 */
@Internal
public record BatchLimit(int least, int most) {
    /** As many as the workers of two nodes with default settings. */
    private static final int SHARES = 8;

    public static BatchLimit of(int most) {
        return new BatchLimit(most, most);
    }

    /** More records than this that are free to go make no difference to the size. */
    int lookAhead() {
        return least < most ? SHARES * most : most;
    }

    int among(int free) {
        return Math.max(least, Math.min(most, free / SHARES));
    }
}
