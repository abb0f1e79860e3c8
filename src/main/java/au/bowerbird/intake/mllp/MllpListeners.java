package au.bowerbird.intake.mllp;

import au.bowerbird.change.Internal;
import au.bowerbird.intake.Allowance;
import au.bowerbird.intake.Frame;
import au.bowerbird.intake.Hl7Intake;
import au.bowerbird.security.access.MllpAccess;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.handler.timeout.WriteTimeoutHandler;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.apache.camel.component.netty.NettyConsumer;
import org.apache.camel.component.netty.ServerInitializerFactory;
import org.jboss.logging.Logger;

/** Makes a camel-netty listener speak MLLP. All listeners share one set of limits. */
public final class MllpListeners extends ServerInitializerFactory {
    private static final Logger LOG = Logger.getLogger(MllpListeners.class);

    private static final AttributeKey<Connection> ABOUT = AttributeKey.valueOf("bowerbird-connection");

    private final Hl7Intake intake;
    private final MllpAccess access;
    private final Allowance allowance;
    private final int maxConnections;
    private final long frameTimeout;
    private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);

    /** A thread for each connection with a message in hand, so that they can all share one commit. */
    private final Executor workers = Executors.newCachedThreadPool(
            new ThreadFactoryBuilder().setNameFormat("mllp-%d").setDaemon(true).build());

    public MllpListeners(
            Hl7Intake intake, MllpAccess access, Allowance allowance, int maxConnections, Duration frameTimeout) {
        this.intake = intake;
        this.access = access;
        this.allowance = allowance;
        this.maxConnections = maxConnections;
        this.frameTimeout = frameTimeout.toMillis();
    }

    /** The oldest first. */
    @Internal
    public List<Connection> open() {
        return connections.stream()
                .map(channel -> channel.attr(ABOUT).get())
                .filter(Objects::nonNull)
                .sorted(Comparator.comparing(Connection::openedAt))
                .toList();
    }

    public int connections() {
        return connections.size();
    }

    @Override
    public ServerInitializerFactory createPipelineFactory(NettyConsumer consumer) {
        access.requireGuarded(consumer.getConfiguration().getHost());
        return new ServerInitializerFactory() {
            @Override
            protected void initChannel(Channel channel) {
                open(channel, consumer);
            }

            @Override
            public ServerInitializerFactory createPipelineFactory(NettyConsumer other) {
                return MllpListeners.this.createPipelineFactory(other);
            }
        };
    }

    @Override
    protected void initChannel(Channel channel) {
        throw new IllegalStateException("Camel asks for a factory for each listener first");
    }

    @SuppressWarnings("FutureReturnValueIgnored") // nothing is left to do if closing fails
    private void open(Channel channel, NettyConsumer consumer) {
        var address = (InetSocketAddress) channel.remoteAddress();
        var peer = address.getHostString();
        if (!access.allows(address)) {
            LOG.warnf("Turned %s away: it is not in bowerbird.mllp.allow", peer);
            channel.close();
            return;
        } else if (!admit(channel)) {
            LOG.warnf(
                    "Turned %s away: %d MLLP connections are open (bowerbird.mllp.max-connections)",
                    peer, connections());
            channel.close();
            return;
        }
        // Camel closes these when the route stops.
        var listener = consumer.getNettyServerBootstrapFactory();
        listener.addChannel(channel);

        var origin =
                "MLLP from " + peer + " to port " + consumer.getConfiguration().getPort();
        channel.attr(ABOUT).set(new Connection(peer, consumer.getConfiguration().getPort(), Instant.now(), 0, null));
        var stallTimer = new IdleStateHandler(frameTimeout, 0, 0, TimeUnit.MILLISECONDS);
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        access.secure(channel, peer);
        channel.pipeline()
                .addLast(stallTimer)
                .addLast(new WriteTimeoutHandler(frameTimeout, TimeUnit.MILLISECONDS))
                .addLast(new FrameDecoder(allowance, origin))
                .addLast(new Conversation(workers, stallTimer, (frame, context) -> route(frame, context, consumer)));
    }

    private synchronized boolean admit(Channel channel) {
        return connections.size() < maxConnections && connections.add(channel);
    }

    private List<byte[]> route(Frame frame, ChannelHandlerContext context, NettyConsumer consumer) {
        var about = context.channel().attr(ABOUT);
        about.set(about.get().heardAt(Instant.now()));
        var exchange = consumer.getEndpoint().createExchange();
        consumer.getEndpoint().updateMessageHeader(exchange.getIn(), context);
        intake.receive(frame, exchange, consumer.getProcessor());
        return intake.acks(frame);
    }
}
