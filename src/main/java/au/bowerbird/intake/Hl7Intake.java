package au.bowerbird.intake;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Acks;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.logging.Loggable;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.AckPolicy;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import ca.uhn.hl7v2.HL7Exception;
import java.time.Clock;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
    /** The exchange property that holds the frame of the listener that will answer. */
    static final String ANSWERED = "BowerbirdFrame";

    private final Journal journal;
    private final Supplier<Mappings> mappings;
    private final Admission admission;
    private final Clock clock;
    private final Notices notices = new Notices();
    private final AtomicLong ackIds;
    private volatile Consumer<Duration> stopwatch = took -> {};

    public Hl7Intake(Journal journal, Supplier<Mappings> mappings, Clock clock) {
        this(journal, mappings, Admission.PLAIN, clock);
    }

    @Internal
    public Hl7Intake(Journal journal, Supplier<Mappings> mappings, Admission admission, Clock clock) {
        this.admission = admission;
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
        frame.isAnswered = true;
        try {
            if (frame.message().isEmpty()) {
                transform(frame); // which may mend it
            }
            if (frame.message().isPresent()) {
                exchange.setProperty(ANSWERED, frame);
                exchange.getIn().setBody(frame);
                route.process(exchange);
            }
        } catch (Exception | StackOverflowError | OutOfMemoryError e) {
            exchange.setException(e);
        }
        if (!frame.isJournalled) {
            // A route that handles a failure has not thereby chosen to leave the message out.
            Optional.<Throwable>ofNullable(exchange.getException())
                    .or(() -> Optional.ofNullable(exchange.getProperty(Exchange.EXCEPTION_CAUGHT, Throwable.class)))
                    .ifPresent(failure -> frame.refuse(refusalFor(failure)));
            frame.isLeftOut |= frame.admitted == null && frame.refusal().isEmpty();
            try {
                journal(frame);
            } catch (RuntimeException e) {
                frame.refuse(frame.refusal().orElseGet(() -> refusalFor(e)));
            }
        }
        stopwatch.accept(Duration.ofNanos(System.nanoTime() - start));
    }

    /**
     * Transforms a message, checks it and commits it to the journal.
     *
     * @throws Refusal if it was journalled as refused
     */
    public void accept(Frame frame) {
        transform(frame);
        journal(frame);
        frame.refusal().ifPresent(refusal -> {
            throw refusal;
        });
    }

    void transform(Frame frame) {
        admission.transform(frame);
    }

    /** It is judged again if it has since been refused. */
    Arrival admit(Frame frame) {
        if (frame.admitted == null || frame.refusal().isPresent()) {
            frame.admitted = admission.admit(frame, new Mapper(mappings.get()), Mappings.DEFAULT, Lane.LIVE, null);
        }
        return frame.admitted;
    }

    void journal(Frame frame) {
        var arrival = admit(frame);
        frame.getsNoAnswer |= !frame.needsOneAnswer && isAcknowledgement(frame);
        var acks = answers(frame);
        var id = append(arrival.answered(acks));
        frame.acks = acks;
        frame.isJournalled = true;
        var cause = arrival.cause();
        if (arrival.status() == Status.REFUSED && cause != null) {
            Loggable.aboutRecord(
                    id.orElseThrow(),
                    () -> LOG.warnf("Refused record %d, by %s: %s", id.orElseThrow(), frame.origin(), cause.forLog()));
        } else if (!frame.isLeftOut) {
            source(frame).ifPresent(source -> {
                notices.accepted(source);
                frame.message().ifPresent(message -> notices.noteDigits(source, message));
            });
        }
    }

    /** The ACK, if the sender wants one. */
    public Optional<byte[]> ack(Frame frame) {
        return acks(frame).stream().findFirst();
    }

    /** Gives every ACK that the sender is due, in order. */
    @Internal
    public List<byte[]> acks(Frame frame) {
        return frame.acks != null ? frame.acks : answers(frame);
    }

    private List<byte[]> answers(Frame frame) {
        var policy = frame.getsNoAnswer
                ? AckPolicy.NEVER
                : source(frame).map(Source::ackPolicy).orElse(AckPolicy.AS_ASKED);
        var first = ack(frame, policy);
        if (frame.needsOneAnswer) {
            return List.of(first.or(() -> ack(frame, AckPolicy.ALWAYS)).orElseThrow());
        }
        var second = policy == AckPolicy.BOTH && frame.refusal().isEmpty()
                ? Hl7Message.header(frame.raw())
                        .flatMap(header -> Acks.second(header, ZonedDateTime.now(clock), nextAckId()))
                : Optional.<byte[]>empty();
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private Optional<byte[]> ack(Frame frame, AckPolicy policy) {
        var now = ZonedDateTime.now(clock);
        var refusal = frame.refusal().orElse(null);
        return !frame.isRewritten() && frame.message().isPresent()
                ? Acks.reply(frame.message().get(), refusal, policy, now, nextAckId())
                : Acks.reply(frame.raw(), refusal, policy, now, nextAckId());
    }

    private String nextAckId() {
        return Long.toString(ackIds.incrementAndGet(), 36).toUpperCase(Locale.ROOT);
    }

    /** To answer a sender's ACK of our application ACK could go on for ever. */
    private boolean isAcknowledgement(Frame frame) {
        return frame.header().filter(header -> header.code().equals("ACK")).isPresent()
                && source(frame).map(Source::ackPolicy).equals(Optional.of(AckPolicy.BOTH));
    }

    private OptionalLong append(Arrival arrival) {
        try {
            return journal.append(arrival);
        } catch (JournalException e) {
            notices.journalFailed(e);
            throw e;
        }
    }

    private Refusal refusalFor(Throwable failure) {
        var refusal = ExceptionUtils.throwableOfType(failure, Refusal.class);

        if (refusal != null) {
            return refusal;
        } else if (ExceptionUtils.indexOfType(failure, JournalException.class) >= 0) {
            return new Refusal(Refusal.Reason.UNAVAILABLE, "MSH", "the message could not be stored; send it again");
        }
        LOG.error("A message failed in its route", Loggable.trace(failure));
        // What the terser or the data format could not read would fail again, and stop its sender's queue.
        boolean isItsOwnFault = ExceptionUtils.indexOfType(failure, HL7Exception.class) >= 0;
        return new Refusal(
                isItsOwnFault ? Refusal.Reason.INVALID : Refusal.Reason.UNAVAILABLE,
                "MSH",
                "the message failed in Bowerbird's route; see its log");
    }

    private Optional<Source> source(Frame frame) {
        return frame.header().map(new Mapper(mappings.get())::sourceOf);
    }
}
