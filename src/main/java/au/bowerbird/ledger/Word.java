package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one record says of one fact of one person. It is stored as JSON, so do not rename its components.
 *
 * @param place its place in the order of arrival: see {@link Place}
 * @param time when the record was sent, in epoch milliseconds, if it says
 * @param note of a decision: who made it, and why
 */
@Internal
public record Word(
        long place,
        Basis basis,
        String source,
        Origin.Standing standing,
        @Nullable Long time,
        List<Saying> sayings,
        @Nullable String note) {
    /** The source of whatever is on the server with no stamp. No source of ours has a space in its name. */
    public static final String OTHER_WRITER = "another writer";

    public enum Basis {
        RECORD,
        /** A record that repeats what its source said of a patient who was then merged into this one. */
        ECHO,
        /** A record that was sent before the ledger was restored, so the server may already show it and what followed it. */
        RESENT,
        /** A stamped entry that the ledger did not know, so its history is lacking. */
        ADOPTED,
        /** Any other difference between the server and our last write. */
        FOUND
    }

    public boolean fromRecord() {
        return basis != Basis.ADOPTED && basis != Basis.FOUND;
    }

    boolean echoes() {
        return basis == Basis.ECHO;
    }

    boolean decides() {
        for (Saying saying : sayings) {
            if (Slots.isDecision(saying.slot())) {
                return true;
            }
        }
        return false;
    }

    /** A decision that is made again is news: it answers what has been said since. */
    boolean repeats(@Nullable Word earlier) {
        return earlier != null && !decides() && standing == earlier.standing && sayings.equals(earlier.sayings);
    }

    /** A table, or the PID of a result or order, is a copy. What a result states outright is not. */
    public boolean isCopy(Saying saying) {
        return standing == Origin.Standing.EXTRACT
                || (standing == Origin.Standing.COPY && !Slots.isStatement(saying.slot()));
    }

    /** A repeat shares the earlier word's values, so that they are held and examined once. */
    Word sharing(Word earlier) {
        return new Word(place, basis, source, standing, time, earlier.sayings, note);
    }

    Word from(Basis other, String name) {
        return new Word(place, other, name, standing, time, sayings, note);
    }
}
