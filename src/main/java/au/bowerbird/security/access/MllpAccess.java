package au.bowerbird.security.access;

import au.bowerbird.logging.Loggable;
import au.bowerbird.security.tls.OwnCertificate;
import au.bowerbird.security.tls.Tls;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.google.common.net.InetAddresses;
import io.netty.channel.Channel;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The allow-list and TLS of every MLLP listener. */
public final class MllpAccess {
    private static final Logger LOG = Logger.getLogger(MllpAccess.class);

    private final Optional<List<IpSubnetFilterRule>> allowed;
    private final Optional<SSLContext> tls;
    private final boolean clientCertificates;

    /** Throws {@link SetupException} for a bad or unsafe set-up. Opens no socket. */
    public MllpAccess(Settings settings) {
        allowed = settings.find(Setting.MLLP_ALLOW).map(MllpAccess::networks);
        var clientCa = settings.find(Setting.MLLP_TLS_CLIENT_CA);
        clientCertificates = clientCa.isPresent();
        tls = OwnCertificate.from(
                        settings, Setting.MLLP_TLS_CERTIFICATE, Setting.MLLP_TLS_KEY, Setting.MLLP_TLS_PASSWORD)
                .map(own -> Tls.server(own, clientCa.orElse(null)));
        if (clientCertificates && tls.isEmpty()) {
            throw new SetupException("client certificates need TLS: set BOWERBIRD_MLLP_TLS_CERTIFICATE too.");
        }
        requireGuarded(settings.get(Setting.MLLP_HOST));
    }

    /** A route may name any host, so each listener is checked before it binds. */
    public void requireGuarded(String host) {
        if (allowed.isEmpty() && !clientCertificates && !Loopback.resolves(host)) {
            throw new SetupException("MLLP on " + host + " would take messages from anyone: set"
                    + " BOWERBIRD_MLLP_ALLOW to the senders' addresses, or BOWERBIRD_MLLP_TLS_CLIENT_CA.");
        }
    }

    public boolean allows(InetSocketAddress peer) {
        return allowed.map(networks -> networks.stream().anyMatch(network -> network.matches(peer)))
                .orElse(true);
    }

    /** Puts our handlers at the head of a new connection's pipeline. */
    public void secure(Channel channel, String peer) {
        channel.pipeline().addFirst(new WebPostGuard(peer));
        if (tls.isPresent()) {
            var engine = tls.get().createSSLEngine();
            engine.setUseClientMode(false);
            engine.setNeedClientAuth(clientCertificates);
            var handler = new SslHandler(engine);
            handler.handshakeFuture().addListener(handshake -> explain(handshake.cause(), peer));
            channel.pipeline().addFirst(handler);
        }
    }

    /** Says nothing of a bare connect and close, which is how a load balancer checks a port. */
    private static void explain(@Nullable Throwable failure, String peer) {
        if (failure instanceof NotSslRecordException) {
            LOG.warnf("Turned %s away: it did not use TLS", peer);
        } else if (failure instanceof SSLHandshakeException) {
            LOG.warnf("Turned %s away: TLS failed: %s", peer, Loggable.name(String.valueOf(failure.getMessage())));
        }
    }

    private static List<IpSubnetFilterRule> networks(String list) {
        return Stream.of(list.split("[,\\s]+")).map(MllpAccess::network).toList();
    }

    private static IpSubnetFilterRule network(String text) {
        try {
            var parts = text.split("/", 2);
            var address = InetAddresses.forString(parts[0]);
            int prefix = parts.length == 1 ? address.getAddress().length * Byte.SIZE : Integer.parseInt(parts[1]);
            return new IpSubnetFilterRule(address, prefix, IpFilterRuleType.ACCEPT);
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "bowerbird.mllp.allow: '" + text + "' is not an address or a network such as 10.1.2.0/24.", e);
        }
    }
}
