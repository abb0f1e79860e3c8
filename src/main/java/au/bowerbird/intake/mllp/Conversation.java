package au.bowerbird.intake.mllp;

import au.bowerbird.change.Refusal;
import au.bowerbird.intake.Frame;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Answers one connection's frames, one at a time and in order. It stops reading while frames wait, so a sender that
 * pipelines is slowed rather than buffered. Its state is touched only on the connection's event loop.
 */
final class Conversation extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = Logger.getLogger(Conversation.class);

    private record Waiting(Frame frame, boolean answered) {}

    private final Executor workers;
    private final IdleStateHandler stallTimer;
    private final BiFunction<Frame, ChannelHandlerContext, List<byte[]>> receiver;
    private final Queue<Waiting> waiting = new ArrayDeque<>();
    private boolean busy;
    private boolean ending;
    /** MSH-10 of a message that was refused only for now. No other may overtake it on this connection. */
    private @Nullable String owed;
    /** How many frames had been sent before their sender could know that. */
    private int pipelined;

    Conversation(
            Executor workers,
            IdleStateHandler stallTimer,
            BiFunction<Frame, ChannelHandlerContext, List<byte[]>> receiver) {
        this.workers = workers;
        this.stallTimer = stallTimer;
        this.receiver = receiver;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object decoded) {
        waiting.add(
                decoded instanceof FrameDecoder.Abandoned abandoned
                        ? new Waiting(abandoned.frame(), false)
                        : new Waiting((Frame) decoded, true));
        proceed(context);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        // A sender may close its side and still wait for its ACKs.
        if (event instanceof ChannelInputShutdownEvent || event == FrameDecoder.Signal.STALLED) {
            ending = true;
            proceed(context);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        var peer = context.channel().remoteAddress();
        LOG.infof(
                "Closing the MLLP connection from %s: %s",
                peer, failure.getClass().getSimpleName());
        hangUp(context);
    }

    private void proceed(ChannelHandlerContext context) {
        if (!busy && !waiting.isEmpty()) {
            answer(context, waiting.remove());
        }
        if (!busy && ending) {
            hangUp(context);
            return;
        }
        boolean listen = waiting.isEmpty() && !ending;
        if (listen != context.channel().config().isAutoRead()) {
            stallTimer.resetReadTimeout();
            context.channel().config().setAutoRead(listen);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // each outcome is handled in the callback
    private void answer(ChannelHandlerContext context, Waiting next) {
        busy = true;
        boolean overtakes = owed != null
                && (ending || pipelined > 0 || !owed.equals(next.frame().controlId()));
        if (!next.answered() || (overtakes && pipelined == 0)) {
            next.frame().leaveUnanswered();
        }
        pipelined = Math.max(0, pipelined - 1);
        if (overtakes) {
            next.frame()
                    .refuse(new Refusal(
                            Refusal.Reason.UNAVAILABLE,
                            "MSH",
                            "an earlier message must be sent again first; send them again in order"));
            ending = true;
        }
        CompletableFuture.supplyAsync(() -> receive(context, next.frame()), workers)
                .whenCompleteAsync(
                        (acks, failure) -> {
                            if (failure != null) {
                                exceptionCaught(context, failure);
                                done(context);
                            } else if (!acks.isEmpty()) {
                                if (!overtakes) {
                                    noteWhatIsOwed(next.frame());
                                }
                                context.writeAndFlush(Unpooled.wrappedBuffer(
                                                acks.stream().map(Mllp::frame).toArray(byte[][]::new)))
                                        .addListener(written -> done(context));
                            } else {
                                owed = overtakes ? owed : null;
                                done(context);
                            }
                        },
                        context.executor());
    }

    private void noteWhatIsOwed(Frame answered) {
        boolean isOwed = answered.refusal()
                .filter(refusal -> refusal.reason() == Refusal.Reason.UNAVAILABLE)
                .isPresent();
        owed = isOwed ? answered.controlId() : null;
        pipelined = isOwed ? waiting.size() : 0;
    }

    private List<byte[]> receive(ChannelHandlerContext context, Frame frame) {
        try (frame) {
            return receiver.apply(frame, context);
        }
    }

    private void done(ChannelHandlerContext context) {
        busy = false;
        proceed(context);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // nothing is left to do if closing fails
    private static void hangUp(ChannelHandlerContext context) {
        context.close();
    }
}
