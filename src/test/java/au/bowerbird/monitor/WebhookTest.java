package au.bowerbird.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.security.SmallServer;
import au.bowerbird.settings.Settings;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WebhookTest {
    private static final Problem OUTAGE = new Problem(Problem.Kind.DELIVERY_FAILING, "Delivery is waiting");

    @TempDir
    Path data;

    private final AtomicInteger status = new AtomicInteger(200);
    private final SmallServer server = SmallServer.plain(request -> SmallServer.json(status.get(), "{}"));

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void aProblemIsAnnouncedOnceAcrossARestartAndSoIsItsEnd() throws InterruptedException {
        start("0s").tell(with(OUTAGE));

        var restarted = start("0s");
        restarted.tell(with(new Problem(OUTAGE.kind(), "Delivery is still waiting")));
        restarted.tell(with());
        restarted.tell(with());

        assertThat(posted()).containsExactly("started", "ended");
    }

    @Test
    void aProblemShorterThanTheDelayIsNotAnnounced() throws InterruptedException {
        var webhook = start("1h");

        webhook.tell(with(OUTAGE));
        webhook.tell(with());

        assertThat(posted()).isEmpty();
    }

    @Test
    void aPostThatFailsIsMadeAgain() throws InterruptedException {
        var webhook = start("0s");
        status.set(500);
        webhook.tell(with(OUTAGE));
        status.set(200);

        webhook.tell(with(OUTAGE));
        webhook.tell(with(OUTAGE));

        assertThat(posted()).containsExactly("started", "started");
    }

    @Test
    void nothingEndsWhileTheJournalCannotBeRead() throws InterruptedException {
        var webhook = start("0s");
        webhook.tell(with(new Problem(Problem.Kind.RECORDS_HELD, "1 held record")));

        webhook.tell(new Overview(List.of(), Map.of(), 0, false, List.of(), List.of(), 0, 0));

        assertThat(posted()).containsExactly("started");
    }

    private Webhook start(String delay) {
        var environment = Map.of(
                "BOWERBIRD_DATA_DIR",
                data.toString(),
                "BOWERBIRD_ALERTS_WEBHOOK_URL",
                server.url(),
                "BOWERBIRD_ALERTS_WEBHOOK_DELAY",
                delay);
        return new Webhook(Settings.load(data, environment), Clock.systemUTC());
    }

    private static Overview with(Problem... problems) {
        return new Overview(List.of(problems), Map.of("pending", 0L), 0, false, List.of(), List.of(), 0, 0);
    }

    private List<String> posted() {
        return server.requests().stream()
                .map(request -> StringUtils.substringBetween(request.body(), "\"status\":\"", "\""))
                .toList();
    }
}
