package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.record.Incoming;
import com.google.common.primitives.Bytes;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record on its way into the journal. It is left out if one with the same fingerprint is already there.
 *
 * @param original what its sender sent, if a route rewrote that
 * @param ack the ACKs that its sender is to be given, one after the other
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and too large to copy
public record Arrival(
        Incoming incoming,
        Heading heading,
        Status status,
        List<Key> keys,
        @Nullable Cause cause,
        @Nullable Fingerprint fingerprint,
        byte @Nullable [] original,
        byte @Nullable [] ack) {
    public Arrival(
            Incoming incoming,
            Heading heading,
            Status status,
            List<Key> keys,
            @Nullable Cause cause,
            @Nullable Fingerprint fingerprint,
            byte @Nullable [] original) {
        this(incoming, heading, status, keys, cause, fingerprint, original, null);
    }

    public Arrival(
            Incoming incoming,
            Heading heading,
            Status status,
            List<Key> keys,
            @Nullable Cause cause,
            @Nullable Fingerprint fingerprint) {
        this(incoming, heading, status, keys, cause, fingerprint, null);
    }

    @Internal
    public Arrival with(Fingerprint other) {
        return new Arrival(incoming, heading, status, keys, cause, other, original, ack);
    }

    @Internal
    public Arrival answered(List<byte[]> acks) {
        return new Arrival(
                incoming,
                heading,
                status,
                keys,
                cause,
                fingerprint,
                original,
                acks.isEmpty() ? null : Bytes.concat(acks.toArray(byte[][]::new)));
    }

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
