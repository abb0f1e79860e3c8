package au.bowerbird.monitor;

import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Suppliers;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Posts once when a problem starts and once when it ends. A post that fails is tried again. */
@Singleton
@Named("webhook")
public class Webhook {
    private static final Logger LOG = Logger.getLogger(Webhook.class);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    private final Optional<URI> url;
    private final Duration delay;
    private final Clock clock;
    private final String node = hostName();
    private final Supplier<HttpClient> http = Suppliers.memoize(() -> HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build());

    /** Keeps {@code announced}, because the cure for a problem is often a restart. */
    private final Path memory;

    private final Map<String, Problem> announced = new LinkedHashMap<>();
    private final Map<String, Instant> changedAt = new HashMap<>();
    private boolean failing;

    Webhook(Settings settings, Clock clock) {
        this.url = settings.find(Setting.WEBHOOK_URL);
        this.delay = settings.get(Setting.WEBHOOK_DELAY);
        this.clock = clock;
        this.memory = settings.get(Setting.DATA_DIR).resolve("alerts-" + node + ".json");
        recall();
    }

    public synchronized void tell(Overview overview) throws InterruptedException {
        if (url.isEmpty()) {
            return;
        }
        var changes = changes(overview);
        var now = clock.instant();
        changedAt.keySet().retainAll(changes.keySet());
        changes.keySet().forEach(key -> changedAt.putIfAbsent(key, now));
        for (var problem : changes.values()) {
            if (changedAt.getOrDefault(problem.key(), now).plus(delay).isAfter(now)) {
                continue;
            }
            boolean started = !announced.containsKey(problem.key());
            if (!post(url.get(), problem, started)) {
                return;
            }
            announced.compute(problem.key(), (key, before) -> started ? problem : null);
            changedAt.remove(problem.key());
            remember();
        }
    }

    /** The problems that stand but were not announced, and the reverse. */
    private Map<String, Problem> changes(Overview overview) {
        var changes = new LinkedHashMap<>(overview.journalWasRead() ? announced : Map.<String, Problem>of());
        for (var problem : overview.problems()) {
            changes.compute(problem.key(), (key, before) -> announced.containsKey(key) ? null : problem);
        }
        return changes;
    }

    private boolean post(URI address, Problem problem, boolean started) throws InterruptedException {
        var body = JSON.createObjectNode()
                .put("text", "Bowerbird on " + node + (started ? ". Problem: " : ". Ended: ") + problem.message())
                .put("status", started ? "started" : "ended")
                .put("kind", problem.kind().toString())
                .put("subject", problem.subject())
                .put("node", node)
                .put("at", clock.instant().toString());
        var request = HttpRequest.newBuilder(address)
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body.toString()))
                .build();
        try {
            var answer = http.get().send(request, HttpResponse.BodyHandlers.ofInputStream());
            answer.body().close();
            return noted(answer.statusCode() / 100 == 2, "HTTP " + answer.statusCode());
        } catch (IOException e) {
            return noted(false, e.getClass().getSimpleName()); // its message may quote the address, which is a secret
        }
    }

    private boolean noted(boolean taken, String answer) {
        if (!taken && !failing) {
            LOG.warnf("The webhook did not take an alert (%s), and will be tried again", answer);
        }
        failing = !taken;
        return taken;
    }

    private void recall() {
        try {
            if (Files.exists(memory)) {
                Stream.of(JSON.readValue(memory.toFile(), Problem[].class))
                        .forEach(problem -> announced.put(problem.key(), problem));
            }
        } catch (IOException e) {
            LOG.warnf("%s cannot be read, so standing problems will be announced again", memory);
        }
    }

    private void remember() {
        try {
            JSON.writeValue(memory.toFile(), announced.values());
        } catch (IOException e) {
            LOG.warnf("%s cannot be written, so a restart may announce a problem twice", memory);
        }
    }

    static String hostName() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (UnknownHostException e) {
            return "localhost";
        }
    }
}
