package au.bowerbird.intake;

import au.bowerbird.change.Refusal;
import java.util.concurrent.Semaphore;

/** The limits on one message's size and on the memory that all messages in transit share. */
public final class Allowance {
    /** Ordinary messages are smaller than this and draw nothing, so that large ones cannot crowd them out. */
    static final int FREE_BYTES = 64 << 10;

    private final int maxMessageSize;
    private final Semaphore sharedBytes;

    public Allowance(long maxMessageSize, long sharedBytes) {
        this.maxMessageSize = Math.toIntExact(maxMessageSize);
        this.sharedBytes = new Semaphore((int) Math.min(Math.max(sharedBytes, maxMessageSize), Integer.MAX_VALUE));
    }

    /** Lets a message grow from one size to another, or throws the refusal for its sender. */
    void grow(int from, long to) {
        if (to > maxMessageSize) {
            throw new Refusal(
                    Refusal.Reason.TOO_LARGE,
                    "MSH",
                    "the message is larger than the limit of " + maxMessageSize
                            + " bytes (bowerbird.max-message-size)");
        }
        if (!sharedBytes.tryAcquire(drawn((int) to) - drawn(from))) {
            throw new Refusal(
                    Refusal.Reason.UNAVAILABLE, "MSH", "too many large messages are arriving at once; send it again");
        }
    }

    void release(int size) {
        sharedBytes.release(drawn(size));
    }

    private static int drawn(int size) {
        return Math.max(0, size - FREE_BYTES);
    }
}
