package au.bowerbird.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Stands between the service and the real FHIR server, and goes wrong on request. */
public final class FaultProxy implements AutoCloseable {
    public record Request(String method, String path, Headers headers, String body) {
        public Request with(String otherBody) {
            return new Request(method, path, headers, otherBody);
        }

        public boolean isTransaction() {
            return body.startsWith("{");
        }
    }

    public record Reply(int status, Map<String, String> headers, String body) {
        /** Closes the connection without an answer. */
        public static final Reply NONE = new Reply(0, Map.of(), "");

        public static Reply outcome(int status, String diagnostics) {
            return fhir(
                    status,
                    """
                    {"resourceType":"OperationOutcome","issue":[{"severity":"error","code":"processing","diagnostics":"%s"}]}
                    """
                            .formatted(diagnostics));
        }

        public static Reply fhir(int status, String json) {
            return new Reply(status, Map.of("Content-Type", "application/fhir+json"), json);
        }

        public static Reply html(int status) {
            return new Reply(status, Map.of("Content-Type", "text/html"), "<html><h1>Gateway</h1></html>");
        }

        public static Reply throttled(int seconds) {
            return new Reply(429, Map.of("Retry-After", Integer.toString(seconds)), "");
        }

        public void sendTo(HttpExchange exchange) throws IOException {
            if (!equals(NONE)) {
                var bytes = body.getBytes(UTF_8);
                headers.forEach(exchange.getResponseHeaders()::add);
                exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
                exchange.getResponseBody().write(bytes);
            }
        }
    }

    /** Answers a request, with or without the help of {@link #forward}. */
    public interface Behaviour {
        Reply answer(Request request) throws IOException, InterruptedException;
    }

    static {
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    private final URI server;
    private final int port = Launcher.freePort();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile Behaviour behaviour = this::forward;
    private HttpServer listener;

    public FaultProxy(String serverUrl) {
        server = URI.create(serverUrl);
        listen();
    }

    public String url() {
        return "http://127.0.0.1:" + port + server.getPath();
    }

    public void behave(Behaviour behaviour) {
        this.behaviour = behaviour;
    }

    /** Treats the first so many matching requests this way. Returns how many have matched so far. */
    public AtomicInteger inject(int times, Predicate<Request> matching, Behaviour fault) {
        var matched = new AtomicInteger();
        behave(request -> matching.test(request) && matched.incrementAndGet() <= times
                ? fault.answer(request)
                : forward(request));
        return matched;
    }

    public void heal() {
        behave(this::forward);
        listen();
    }

    public Reply forward(Request request) throws IOException, InterruptedException {
        var onward = HttpRequest.newBuilder(server.resolve(request.path()))
                .method(request.method(), HttpRequest.BodyPublishers.ofString(request.body()));
        for (var name : new String[] {"Content-Type", "Accept", "Prefer", "Cache-Control"}) {
            if (request.headers().containsKey(name)) {
                onward.header(name, request.headers().getFirst(name));
            }
        }
        var response = http.send(onward.build(), HttpResponse.BodyHandlers.ofString());
        return Reply.fhir(response.statusCode(), response.body());
    }

    /** Forwards a search, asking for pages of this size. */
    public Reply inPages(Request request, int size) throws IOException, InterruptedException {
        return forward(request.with(request.body().replaceFirst("_count=\\d+", "_count=" + size)));
    }

    public synchronized void refuseConnections() {
        if (listener != null) {
            listener.stop(0);
            listener = null;
        }
    }

    public synchronized void listen() {
        try {
            if (listener == null) {
                listener = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
                listener.createContext("/", this::handle);
                listener.setExecutor(threads);
                listener.start();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            var reply = behaviour.answer(new Request(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().toString(),
                    exchange.getRequestHeaders(),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
            reply.sendTo(exchange);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        refuseConnections();
        threads.shutdownNow();
    }
}
