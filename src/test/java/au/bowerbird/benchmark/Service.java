package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Gateway;
import au.bowerbird.intake.mllp.MllpClient;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/** The packaged service as the benchmark drives it: with the usual compiler, in a 768 MB heap. */
final class Service {
    private Service() {}

    static Gateway of(String fhirUrl) {
        return new Gateway(fhirUrl)
                .with("JAVA_OPTS", "-Xmx768m")
                .with("BOWERBIRD_PID8", "sex-at-birth")
                .with("BOWERBIRD_FHIR_MAX_BACKOFF", "15s");
    }

    /** For the parts that stop at the ACK: its FHIR server only ever says that it is unavailable. */
    static Gateway withNoServer() throws IOException {
        HttpServer down = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        down.createContext("/", exchange -> {
            exchange.sendResponseHeaders(503, -1);
            exchange.close();
        });
        down.start();
        return of("http://127.0.0.1:" + down.getAddress().getPort() + "/fhir");
    }

    static void delivery(Gateway gateway, String pauseOrResume) {
        assertThat(gateway.http(gateway.request("/api/delivery/" + pauseOrResume)
                                .POST(HttpRequest.BodyPublishers.noBody()))
                        .statusCode())
                .isBetween(200, 204);
    }

    /** Each connection waits for an ACK before its next message. Gives the messages a second. */
    static double send(int port, int connections, List<String> messages) throws Exception {
        List<byte[]> frames =
                messages.stream().map(message -> message.getBytes(UTF_8)).toList();
        List<Callable<Void>> senders = IntStream.range(0, connections)
                .<Callable<Void>>mapToObj(first -> () -> {
                    try (MllpClient client = MllpClient.connect("127.0.0.1", port, Duration.ofMinutes(1))) {
                        for (int i = first; i < frames.size(); i += connections) {
                            client.send(frames.get(i));
                            if (!new String(client.receive(), UTF_8).contains("MSA|AA")) {
                                throw new IllegalStateException("message " + i + " was not accepted");
                            }
                        }
                    }
                    return null;
                })
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(connections);
        try {
            return frames.size()
                    / Benchmark.seconds(() -> {
                        for (Future<Void> sender : threads.invokeAll(senders)) {
                            sender.get();
                        }
                    });
        } finally {
            threads.shutdown();
        }
    }
}
