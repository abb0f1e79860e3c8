package au.bowerbird.journal;

import au.bowerbird.change.Key;
import au.bowerbird.record.Incoming;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A record on its way into the journal. It is left out if one with the same fingerprint is already there. */
public record Arrival(
        Incoming incoming,
        Heading heading,
        Status status,
        List<Key> keys,
        @Nullable Cause cause,
        @Nullable Fingerprint fingerprint) {

    public static Arrival accepted(Incoming incoming, Heading heading, Collection<Key> keys, Fingerprint fingerprint) {
        return new Arrival(incoming, heading, Status.PENDING, List.copyOf(keys), null, fingerprint);
    }

    /** Has no fingerprint, so that a resend is judged afresh. */
    public static Arrival refused(Incoming incoming, Heading heading, Cause cause) {
        return new Arrival(incoming, heading, Status.REFUSED, List.of(), cause, null);
    }

    public static Arrival ignored(Incoming incoming, Heading heading, Cause cause) {
        return new Arrival(incoming, heading, Status.IGNORED, List.of(), cause, null);
    }
}
