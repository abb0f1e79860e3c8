package au.bowerbird.intake;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Gathers one message's bytes within the {@link Allowance}. The frame that it yields must be closed. */
public final class FrameBuffer {
    private final Allowance allowance;
    private final String origin;
    private byte[] bytes = new byte[0];
    private int size;

    public FrameBuffer(Allowance allowance, String origin) {
        this.allowance = allowance;
        this.origin = origin;
    }

    /** Throws {@link Refusal} past a limit. */
    public void add(ByteBuffer more) {
        int length = more.remaining();
        if (size == 0 && length > 1024) {
            // Whatever follows, keep enough to name the message in its refusal.
            add(more.slice(more.position(), 1024));
            add(more.slice(more.position() + 1024, length - 1024));
            return;
        }
        allowance.grow(size, (long) size + length);
        if (size + length > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + length, size + size / 2));
        }
        more.get(bytes, size, length);
        size += length;
    }

    public Frame whole() {
        int drawn = size;
        return new Frame(Arrays.copyOf(bytes, size), origin, null, () -> allowance.release(drawn));
    }

    /** Keeps only the start of the message. */
    public Frame refused(Refusal refusal) {
        allowance.release(size);
        return new Frame(
                Arrays.copyOf(bytes, Math.min(size, Hl7Message.BYTES_KEPT_OF_A_LARGER_ONE)), origin, refusal, () -> {});
    }
}
