package au.bowerbird.intake;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Arrival;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One message as it came, and what has been decided about it. It is the body of the exchanges in routes/hl7.yaml. */
public final class Frame implements AutoCloseable {
    private final byte[] raw;
    private final String origin;
    private final Runnable release;
    private byte[] text;
    private @Nullable Hl7Message message;
    private @Nullable Refusal unreadable;
    private @Nullable Refusal refusal;

    /** A listener of ours has it, and will answer it. */
    boolean isAnswered;

    boolean isTransformed;
    boolean isLeftOut;

    @Nullable
    Arrival admitted;

    boolean isJournalled;
    /** Whether the sender must have an answer and can take only one, as over HTTP. */
    boolean needsOneAnswer;

    boolean getsNoAnswer;
    /** The ACKs that were journalled with it. */
    @Nullable
    List<byte[]> acks;

    Frame(byte[] raw, String origin, @Nullable Refusal refusal, Runnable release) {
        this.raw = raw;
        this.text = raw;
        this.origin = origin;
        this.refusal = refusal;
        this.release = release;
    }

    /** Makes a frame of a message that is already in memory, such as one from a file. */
    @Internal
    public static Frame of(byte[] raw, String origin) {
        return new Frame(raw, origin, null, () -> {});
    }

    public byte[] raw() {
        return raw;
    }

    /** Gives the message as text, so that a route can test it, as in {@code ${body.asText} contains 'ADT^'}. */
    public String asText() {
        return Hl7Message.textOf(text);
    }

    /** The message as a route rewrote it. If no route did, this is the same array as {@link #raw}. */
    byte[] text() {
        return text;
    }

    @SuppressWarnings("ReferenceEquality")
    boolean isRewritten() {
        return text != raw;
    }

    void rewrite(byte[] rewritten) {
        text = rewritten;
        message = null;
        unreadable = null;
    }

    String origin() {
        return origin;
    }

    /** The parsed message. It is empty if the frame was refused for not being a whole, readable message. */
    public Optional<Hl7Message> message() {
        if (message == null && unreadable == null && refusal == null) {
            try {
                message = Hl7Message.read(text);
            } catch (Refusal e) {
                unreadable = e;
            }
        }
        return Optional.ofNullable(message);
    }

    /** A refused frame may still have a readable MSH segment, which names its sender. */
    Optional<Hl7Message> header() {
        return message().or(() -> Hl7Message.header(text));
    }

    /** MSH-10 as it was sent, or empty. */
    @Internal
    public String controlId() {
        return Hl7Message.header(raw).map(Hl7Message::controlId).orElse("");
    }

    public Optional<Refusal> refusal() {
        return Optional.ofNullable(refusal == null && !isLeftOut ? unreadable : refusal);
    }

    /** True when rewriting its text could not mend it. */
    boolean isBeyondMending() {
        return refusal != null;
    }

    @Internal
    public void refuse(Refusal refusal) {
        this.refusal = refusal;
    }

    /** Sends no ACK for this message, because its sender would take that for the ACK of another. */
    @Internal
    public void leaveUnanswered() {
        getsNoAnswer = true;
    }

    /** Gives its memory back to the allowance. */
    @Override
    public void close() {
        release.run();
    }

    /** Says nothing of the content, since Camel may log a body. */
    @Override
    public String toString() {
        return raw.length + " bytes by " + origin;
    }
}
