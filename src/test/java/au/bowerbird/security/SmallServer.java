package au.bowerbird.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.harness.FaultProxy.Behaviour;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.apache.http.NameValuePair;
import org.apache.http.client.utils.URLEncodedUtils;

/** An HTTP or HTTPS server on loopback that remembers what it was asked. */
public final class SmallServer implements AutoCloseable {
    private final HttpServer server;
    private final List<Request> requests = new CopyOnWriteArrayList<>();
    private volatile Behaviour behaviour;

    private SmallServer(HttpServer server, Behaviour behaviour) throws IOException {
        this.server = server;
        this.behaviour = behaviour;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::handle);
        server.start();
    }

    public static SmallServer plain(Behaviour behaviour) {
        try {
            return new SmallServer(HttpServer.create(), behaviour);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static SmallServer secure(SSLContext tls, boolean clientCertificates, Behaviour behaviour) {
        try {
            var server = HttpsServer.create();
            server.setHttpsConfigurator(new HttpsConfigurator(tls) {
                @Override
                public void configure(HttpsParameters parameters) {
                    var wanted = tls.getDefaultSSLParameters();
                    wanted.setNeedClientAuth(clientCertificates);
                    parameters.setSSLParameters(wanted);
                }
            });
            return new SmallServer(server, behaviour);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Reply json(int status, String body) {
        return new Reply(status, Map.of("Content-Type", "application/json"), body);
    }

    public static Map<String, String> form(String encoded) {
        return URLEncodedUtils.parse(encoded, UTF_8).stream()
                .collect(Collectors.toMap(NameValuePair::getName, NameValuePair::getValue));
    }

    public String url() {
        return (server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort();
    }

    public void behave(Behaviour behaviour) {
        this.behaviour = behaviour;
    }

    public List<Request> requests() {
        return requests;
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            var request = new Request(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().toString(),
                    exchange.getRequestHeaders(),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            requests.add(request);
            behaviour.answer(request).sendTo(exchange);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
