package au.bowerbird.intake.mllp;

import java.nio.ByteBuffer;

/** The bytes that frame a message: START, the message, END, CR. */
final class Mllp {
    static final byte START = 0x0B;
    static final byte END = 0x1C;
    static final byte CR = 0x0D;

    private Mllp() {}

    static byte[] frame(byte[] message) {
        return ByteBuffer.allocate(message.length + 3)
                .put(START)
                .put(message)
                .put(END)
                .put(CR)
                .array();
    }
}
