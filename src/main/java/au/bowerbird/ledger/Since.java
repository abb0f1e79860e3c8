package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import java.util.Comparator;

/**
 * How fresh an answer is.
 *
 * @param time epoch milliseconds
 * @param place of the word that gave it, which breaks a tie
 * @param turn counts the words, since those found on the server share a place
 */
@Internal
public record Since(long time, long place, int turn) implements Comparable<Since> {
    /** The time of a stale copy, which is older than any answer. */
    static final long STALE = Long.MIN_VALUE;

    static final Since NEVER = new Since(STALE, 0, 0);

    private static final Comparator<Since> ORDER = Comparator.comparingLong(Since::time)
            .thenComparingLong(Since::place)
            .thenComparingInt(Since::turn);

    boolean isStale() {
        return time == STALE;
    }

    @Override
    public int compareTo(Since other) {
        return ORDER.compare(this, other);
    }
}
