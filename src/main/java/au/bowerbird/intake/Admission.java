package au.bowerbird.intake;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Counts;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.logging.Loggable;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Decides what the journal is to hold of a record, by whatever way it came.
 *
 * @param transform the site's route, if it has one, from a message's text to the text that is to be applied
 */
@Internal
public record Admission(Supplier<Optional<UnaryOperator<String>>> transform) {
    public static final Admission PLAIN = new Admission(Optional::empty);

    private static final Logger LOG = Logger.getLogger(Admission.class);

    private static final Cause FILTERED = new Cause("FILTERED", "", "a filter in routes/ left this message out");

    public void transform(Frame frame) {
        var route = frame.isTransformed || frame.isBeyondMending()
                ? null
                : transform.get().orElse(null);
        frame.isTransformed = true;
        if (route == null) {
            return;
        }
        try {
            var sent = Hl7Message.textOf(frame.raw());
            var rewritten = route.apply(sent);
            frame.isLeftOut = rewritten.isBlank() && !sent.isBlank();
            if (!frame.isLeftOut && !rewritten.equals(sent)) {
                frame.rewrite(Hl7Message.bytesOf(rewritten));
            }
        } catch (RuntimeException | StackOverflowError e) {
            // Sent again, it would fail again, and stop its sender's queue.
            LOG.error("A message failed in direct:hl7-transform", Loggable.trace(e));
            frame.refuse(new Refusal(
                    Refusal.Reason.INVALID,
                    "MSH",
                    "the message failed in the site's route direct:hl7-transform; see Bowerbird's log"));
        }
    }

    /**
     * A message has one fingerprint by every way in, so that a resend by another is not applied again.
     *
     * @param named the source that its folder names, or the default
     * @param findings gains the message's warnings; with none, the message is mapped only as far as its keys
     */
    public Arrival admit(Frame frame, Mapper mapper, String named, Lane lane, @Nullable Findings findings) {
        var header = frame.header();
        var source = header.map(message -> mapper.sourceOf(message, named).name())
                .orElse(lane == Lane.LIVE ? Counts.UNKNOWN_SOURCE : named);
        var heading = new Heading(
                lane,
                frame.origin(),
                header.map(Hl7Message::type).orElse(""),
                header.map(Hl7Message::controlId).orElse(""));
        Optional<List<Key>> keys = Optional.empty();
        if (frame.refusal().isEmpty() && !frame.isLeftOut) {
            try {
                var message = frame.message().orElseThrow();
                keys = keysOf(() -> findings == null
                        ? mapper.admitQuickly(message, named)
                        : mapper.admit(message, named, findings).map(Changes::keys));
            } catch (Refusal refusal) {
                frame.refuse(refusal);
            }
        }
        var refusal = frame.refusal();
        var status = refusal.isPresent() ? Status.REFUSED : keys.isPresent() ? Status.PENDING : Status.IGNORED;
        return new Arrival(
                new Incoming(Format.HL7, frame.text(), source),
                heading,
                status,
                keys.orElse(List.of()),
                keys.isPresent() ? null : refusal.map(Cause::of).orElse(frame.isLeftOut ? FILTERED : Cause.UNSUPPORTED),
                keys.isPresent() ? Fingerprint.of(frame.raw()) : null,
                frame.isRewritten() ? frame.raw() : null);
    }

    /** Admits a row of a table. It throws {@link Refusal} when the row is wrong. */
    public Arrival admit(Incoming row, Mapper mapper, Heading heading, Fingerprint fingerprint, Findings findings) {
        return Arrival.accepted(
                row,
                heading,
                keysOf(() -> Optional.of(mapper.map(row, findings).keys())).orElseThrow(),
                fingerprint);
    }

    /** A record that crashes the mapper is no fault of its sender's. It is accepted, and delivery holds it with that cause. */
    private static Optional<List<Key>> keysOf(Supplier<Optional<Set<Key>>> mapping) {
        try {
            return mapping.get().map(List::copyOf);
        } catch (Refusal refusal) {
            throw refusal;
        } catch (RuntimeException | StackOverflowError fault) {
            return Optional.of(List.of());
        }
    }
}
