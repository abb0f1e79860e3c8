package au.bowerbird.intake;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One message as it came, and what has been decided about it. It is the body of the exchanges in routes/hl7.yaml. */
public final class Frame implements AutoCloseable {
    private final byte[] raw;
    private final String origin;
    private final Runnable release;
    private @Nullable Hl7Message message;
    private @Nullable Refusal refusal;
    private boolean journalled;

    Frame(byte[] raw, String origin, @Nullable Refusal refusal, Runnable release) {
        this.raw = raw;
        this.origin = origin;
        this.refusal = refusal;
        this.release = release;
    }

    public byte[] raw() {
        return raw;
    }

    String origin() {
        return origin;
    }

    /** Empty if the frame is refused because it is not a whole, readable message. */
    public Optional<Hl7Message> message() {
        if (message == null && refusal == null) {
            try {
                message = Hl7Message.read(raw);
            } catch (Refusal unreadable) {
                refusal = unreadable;
            }
        }
        return Optional.ofNullable(message);
    }

    /** A refused frame may still have a readable MSH segment, which names its sender. */
    Optional<Hl7Message> header() {
        return message().or(() -> Hl7Message.header(raw));
    }

    public Optional<Refusal> refusal() {
        return Optional.ofNullable(refusal);
    }

    void refuse(Refusal refusal) {
        this.refusal = refusal;
    }

    boolean journalled() {
        return journalled;
    }

    void markJournalled() {
        journalled = true;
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
