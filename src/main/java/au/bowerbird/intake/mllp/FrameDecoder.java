package au.bowerbird.intake.mllp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import au.bowerbird.change.Refusal;
import au.bowerbird.intake.Allowance;
import au.bowerbird.intake.Frame;
import au.bowerbird.intake.FrameBuffer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.timeout.IdleStateEvent;
import java.util.List;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Finds the frames in a stream, however it is split, and skips what lies between them. */
final class FrameDecoder extends ByteToMessageDecoder {
    private static final Logger LOG = Logger.getLogger(FrameDecoder.class);

    /** A frame that its sender gave up on. An answer to it would be taken for the answer to the next. */
    record Abandoned(Frame frame) {}

    /** Follows the last frame of a connection that has stalled. */
    enum Signal {
        STALLED
    }

    private final Allowance allowance;
    private final String origin;
    private boolean inFrame;
    private boolean warned;

    /** The frame that is being read. It is null between frames, and for the rest of a frame that has been refused. */
    private @Nullable FrameBuffer buffer;

    FrameDecoder(Allowance allowance, String origin) {
        this.allowance = allowance;
        this.origin = origin;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (!inFrame) {
            skipToStart(in);
            return;
        }
        int mark = in.forEachByte(next -> next != Mllp.START && next != Mllp.END);
        int plain = mark < 0 ? in.readableBytes() : mark - in.readerIndex();
        if (plain > 0) {
            keep(in, plain, out);
        } else if (in.getByte(mark) == Mllp.END) {
            onEndByte(in, out);
        } else {
            onStartByte(in, out);
        }
    }

    private void skipToStart(ByteBuf in) {
        int noise = in.bytesBefore(Mllp.START);
        if (!warned && noise != 0 && startsMessage(in, in.readerIndex())) {
            warned = true;
            LOG.warnf("Skipping a message that lacks the MLLP start byte, by %s", origin);
        }
        in.skipBytes(noise < 0 ? in.readableBytes() : noise + 1);
        if (noise >= 0) {
            inFrame = true;
            buffer = new FrameBuffer(allowance, origin);
        }
    }

    /** A stray end byte is data: to stop there would acknowledge half a message. */
    private void onEndByte(ByteBuf in, List<Object> out) {
        if (in.readableBytes() < 2) {
            return;
        }
        byte next = in.getByte(in.readerIndex() + 1);
        if (next != Mllp.CR && next != '\n' && next != Mllp.START) {
            keep(in, 1, out);
            return;
        }
        in.skipBytes(1);
        if (buffer != null) {
            out.add(buffer.whole());
        }
        leaveFrame();
    }

    /** Word processors put the start byte in text as a line break, so it starts a frame only before MSH. */
    private void onStartByte(ByteBuf in, List<Object> out) {
        int mark = in.readerIndex();
        if (in.readableBytes() < 4 && in.indexOf(mark, in.writerIndex(), Mllp.END) < 0) {
            return;
        }
        if (!startsMessage(in, mark + 1)) {
            keep(in, 1, out);
            return;
        }
        if (buffer != null) {
            out.add(new Abandoned(buffer.refused(cutShort("another began"))));
        }
        in.skipBytes(1);
        buffer = new FrameBuffer(allowance, origin);
    }

    private static boolean startsMessage(ByteBuf in, int index) {
        return index + 3 <= in.writerIndex() && in.toString(index, 3, US_ASCII).equals("MSH");
    }

    private void keep(ByteBuf in, int length, List<Object> out) {
        var bytes = in.readSlice(length);
        var filling = buffer;
        if (filling != null) {
            try {
                filling.add(bytes.nioBuffer());
            } catch (Refusal pastLimit) {
                out.add(filling.refused(pastLimit));
                buffer = null;
            }
        }
    }

    @Override
    protected void decodeLast(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (buffer != null) {
            out.add(buffer.refused(cutShort("the connection closed")));
        }
        in.skipBytes(in.readableBytes());
        leaveFrame();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) throws Exception {
        boolean listening = context.channel().config().isAutoRead();
        if (event instanceof IdleStateEvent && inFrame && listening) {
            if (buffer != null) {
                context.fireChannelRead(buffer.refused(cutShort("the sender stalled (bowerbird.mllp.frame-timeout)")));
            }
            leaveFrame();
            context.fireUserEventTriggered(Signal.STALLED);
        }
        super.userEventTriggered(context, event);
    }

    private void leaveFrame() {
        inFrame = false;
        buffer = null;
    }

    private static Refusal cutShort(String event) {
        return new Refusal(Refusal.Reason.UNREADABLE, "MSH", "the frame had no end bytes when " + event);
    }
}
