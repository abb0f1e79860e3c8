package au.bowerbird.security.access;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import org.jboss.logging.Logger;

/**
 * Closes an MLLP connection that opens with an HTTP POST. Any web page can make a browser send one, from loopback or
 * an allowed address, and a frame in its body would be taken as a message.
 */
final class WebPostGuard extends SimpleChannelInboundHandler<ByteBuf> {
    private static final Logger LOG = Logger.getLogger(WebPostGuard.class);
    private static final String POST = "POST /";

    private final String peer;
    private boolean refused;

    WebPostGuard(String peer) {
        this.peer = peer;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // nothing is left to do if closing fails
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
        if (refused) {
            return;
        }
        refused = bytes.toString(bytes.readerIndex(), Math.min(POST.length(), bytes.readableBytes()), US_ASCII)
                .equals(POST);
        if (refused) {
            LOG.warnf("Turned %s away: it sent HTTP to an MLLP port", peer);
            context.close();
        } else {
            context.fireChannelRead(bytes.retain()).pipeline().remove(this);
        }
    }
}
