package au.bowerbird.intake;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Acks;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Lane;
import au.bowerbird.logging.Loggable;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.AckPolicy;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import java.time.Clock;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.camel.Exchange;
import org.apache.camel.Processor;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jboss.logging.Logger;

/**
 * Journals every message and words its ACK. The ACK is decided here and not in a route, so that no edit to a route can
 * acknowledge a message that the journal does not hold.
 */
public final class Hl7Intake {
    private static final Logger LOG = Logger.getLogger(Hl7Intake.class);
    private static final String UNKNOWN_SOURCE = "unknown";
    private static final Cause FILTERED = new Cause("FILTERED", "", "a filter in routes/ left this message out");

    private final Journal journal;
    private final Supplier<Mappings> mappings;
    private final Clock clock;
    private final Notices notices = new Notices();
    private final AtomicLong ackIds;
    private volatile Consumer<Duration> stopwatch = took -> {};

    public Hl7Intake(Journal journal, Supplier<Mappings> mappings, Clock clock) {
        this.journal = journal;
        this.mappings = mappings;
        this.clock = clock;
        this.ackIds = new AtomicLong(clock.millis() * 1000);
    }

    /** The listener hears how long each message took, from its being read to its ACK being due. */
    public void onAnswered(Consumer<Duration> listener) {
        stopwatch = listener;
    }

    /** Passes a frame along a route. On return it is in the journal, or it is refused, or both. */
    public void receive(Frame frame, Exchange exchange, Processor route) {
        long start = System.nanoTime();
        try {
            if (frame.message().isPresent()) {
                exchange.getIn().setBody(frame);
                route.process(exchange);
            }
        } catch (Exception | StackOverflowError | OutOfMemoryError e) {
            exchange.setException(e);
        }
        if (!frame.journalled()) {
            // A route that handles a failure has not thereby chosen to leave the message out.
            Optional.<Throwable>ofNullable(exchange.getException())
                    .or(() -> Optional.ofNullable(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)))
                    .ifPresent(failure -> frame.refuse(refusalFor(failure)));
            journalUnaccepted(frame);
        }
        stopwatch.accept(Duration.ofNanos(System.nanoTime() - start));
    }

    /** The route's step that checks a message and commits it to the journal. */
    public void accept(Frame frame) {
        var message = frame.message().orElseThrow();
        var changes = new Mapper(mappings.get()).admit(message);
        journal.append(
                changes.isPresent()
                        ? Arrival.accepted(
                                incoming(frame), heading(frame), changes.get().keys(), Fingerprint.of(frame.raw()))
                        : Arrival.ignored(incoming(frame), heading(frame), Cause.UNSUPPORTED));
        frame.markJournalled();
        source(frame).ifPresent(notices::accepted);
    }

    /** The ACK, if the sender wants one. */
    public Optional<byte[]> ack(Frame frame) {
        return ack(frame, source(frame).map(Source::ackPolicy).orElse(AckPolicy.AS_ASKED));
    }

    /** The ACK, for a sender that cannot do without one. */
    byte[] ackAlways(Frame frame) {
        return ack(frame).or(() -> ack(frame, AckPolicy.ALWAYS)).orElseThrow();
    }

    private Optional<byte[]> ack(Frame frame, AckPolicy policy) {
        var now = ZonedDateTime.now(clock);
        var id = Long.toString(ackIds.incrementAndGet(), 36).toUpperCase(Locale.ROOT);
        var refusal = frame.refusal().orElse(null);
        return frame.message().isPresent()
                ? Acks.reply(frame.message().get(), refusal, policy, now, id)
                : Acks.reply(frame.raw(), refusal, policy, now, id);
    }

    private void journalUnaccepted(Frame frame) {
        var refusal = frame.refusal();
        try {
            if (refusal.isEmpty()) {
                journal.append(Arrival.ignored(incoming(frame), heading(frame), FILTERED));
                return;
            }
            var cause = Cause.of(refusal.get());
            long id = journal.append(Arrival.refused(incoming(frame), heading(frame), cause))
                    .orElseThrow();
            Loggable.aboutRecord(
                    id, () -> LOG.warnf("Refused record %d, by %s: %s", id, frame.origin(), cause.forLog()));
        } catch (RuntimeException e) {
            frame.refuse(refusal.orElseGet(() -> refusalFor(e)));
        }
    }

    private Refusal refusalFor(Throwable failure) {
        var refusal = ExceptionUtils.throwableOfType(failure, Refusal.class);
        var journalFailure = ExceptionUtils.throwableOfType(failure, JournalException.class);
        if (refusal != null) {
            return refusal;
        } else if (journalFailure != null) {
            notices.journalFailed(journalFailure);
            return new Refusal(Refusal.Reason.UNAVAILABLE, "MSH", "the message could not be stored; send it again");
        }
        LOG.error("A message failed in its route", Loggable.trace(failure));
        return new Refusal(Refusal.Reason.UNAVAILABLE, "MSH", "the message failed in Bowerbird's route; see its log");
    }

    private Optional<Source> source(Frame frame) {
        return frame.header().map(new Mapper(mappings.get())::sourceOf);
    }

    private Incoming incoming(Frame frame) {
        return new Incoming(
                Format.HL7, frame.raw(), source(frame).map(Source::name).orElse(UNKNOWN_SOURCE));
    }

    private static Heading heading(Frame frame) {
        var message = frame.header();
        return new Heading(
                Lane.LIVE,
                frame.origin(),
                message.map(Hl7Message::type).orElse(""),
                message.map(Hl7Message::controlId).orElse(""));
    }
}
