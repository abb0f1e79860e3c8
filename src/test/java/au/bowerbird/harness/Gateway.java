package au.bowerbird.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import au.bowerbird.intake.mllp.MllpClient;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.sqlite.SQLiteConfig;

/** One {@code bowerbird serve} process, on free ports, with its own data folder. It can be started again and again. */
public final class Gateway implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Path folder = Launcher.newFolder();
    private final int mllpPort = Launcher.freePort();
    private final int httpPort = Launcher.freePort();
    private final Map<String, String> environment = new HashMap<>();
    private Path home = Launcher.CHECKOUT;
    private volatile Process process;

    public Gateway(String fhirUrl) {
        environment.put("BOWERBIRD_FHIR_URL", fhirUrl);
        environment.put("BOWERBIRD_FHIR_MAX_BACKOFF", "500ms");
        environment.put("BOWERBIRD_DATA_DIR", dataFolder().toString());
        environment.put("BOWERBIRD_MLLP_PORT", Integer.toString(mllpPort));
        environment.put("QUARKUS_HTTP_PORT", Integer.toString(httpPort));
        Runtime.getRuntime().addShutdownHook(new Thread(this::kill));
    }

    /** Sets an environment variable for the next start. */
    public Gateway with(String variable, String value) {
        environment.put(variable, value);
        return this;
    }

    /** Runs an unpacked distribution in place of the checkout. */
    public Gateway installedAt(Path folder) {
        home = folder;
        return this;
    }

    /** Returns once the service says that it is ready. */
    public Gateway start() {
        int logged = log().length();
        try {
            process = Launcher.command(home, environment, "serve")
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            folder.resolve("log").toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        patiently().until(() -> log().indexOf("Bowerbird is ready", logged) >= 0 || !process.isAlive());
        if (!process.isAlive()) {
            throw new IllegalStateException("the service did not start:\n" + log());
        }
        return this;
    }

    /** Runs a command to its end with this service's settings. */
    public Launcher.Result run(String... arguments) {
        return Launcher.run(home, environment, new byte[0], arguments);
    }

    /** SIGTERM. */
    public void stop() {
        process.destroy();
        patiently().until(() -> !process.isAlive());
    }

    /** SIGKILL. */
    public void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() {
        kill();
    }

    public int mllpPort() {
        return mllpPort;
    }

    public int httpPort() {
        return httpPort;
    }

    public Path dataFolder() {
        return folder.resolve("data");
    }

    public MllpClient connect() throws IOException {
        return MllpClient.connect("127.0.0.1", mllpPort, Duration.ofMinutes(1));
    }

    /** Sends by MLLP, and gives each ACK. */
    public List<String> send(String... messages) {
        try (var client = connect()) {
            var acks = new ArrayList<String>();
            for (var message : messages) {
                client.send(message.getBytes(UTF_8));
                acks.add(new String(client.receive(), UTF_8));
            }
            return acks;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends messages that must be accepted, and waits until nothing is pending. */
    public void deliver(String... messages) {
        assertThat(send(messages)).allSatisfy(ack -> assertThat(ack).contains("MSA|AA|"));
        awaitDelivery();
    }

    public void awaitDelivery() {
        patiently().until(() -> count("pending") == 0);
    }

    public HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + httpPort + path))
                .timeout(Duration.ofMinutes(1));
    }

    public HttpResponse<String> http(HttpRequest.Builder request) {
        try {
            return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public JsonNode status() {
        try {
            return new ObjectMapper().readTree(http(request("/api/status")).body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** One of the status's counts, such as held. */
    public long count(String status) {
        return status().required(status).asLong();
    }

    /** The first column of a query on the SQLite journal. */
    public List<String> journal(String sql) {
        try (var connection = new SQLiteConfig()
                        .createConnection("jdbc:sqlite:" + dataFolder().resolve("journal.db"));
                var statement = connection.createStatement();
                var rows = statement.executeQuery(sql)) {
            var values = new ArrayList<String>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** All that the process has printed, over all its starts. */
    public String log() {
        try {
            var log = folder.resolve("log");
            return Files.exists(log) ? new String(Files.readAllBytes(log), UTF_8) : "";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A wait that only a hang can outlast, however busy the machine. */
    public static ConditionFactory patiently() {
        return await().atMost(Duration.ofMinutes(3)).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(50));
    }

    public HttpResponse<String> get(String path) {
        return http(request(path));
    }

    public HttpResponse<String> post(String path, String body) {
        return http(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    /** The answer to a GET that must succeed. */
    public JsonNode read(String path) {
        return succeeded(get(path));
    }

    /** The answer to a POST that must succeed. */
    public JsonNode act(String path) {
        return succeeded(post(path, ""));
    }

    private static JsonNode succeeded(HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        try {
            return new ObjectMapper().readTree(response.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
