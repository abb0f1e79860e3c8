package au.bowerbird.monitor;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Gateway.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import au.bowerbird.security.SmallServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What must not pass for "All is well", with the default thresholds. */
class GreenLightIT {
    private static final SmallServer WEBHOOK = SmallServer.plain(request -> SmallServer.json(200, "{}"));
    private static final String DATABASE = Postgres.newDatabase();
    private static final Gateway GATEWAY = node().start();

    @AfterAll
    static void stop() {
        GATEWAY.close();
    }

    @AfterEach
    void allIsWellAgainWithNoStackTrace() {
        patiently()
                .until(() -> GATEWAY.get("/").body().contains("All is well")
                        && GATEWAY.get("/q/health/group/delivery").statusCode() == 200);
        assertThat(GATEWAY.log()).doesNotContain("\tat ", "ERROR");
    }

    @Test
    void refusalsAreAProblemUntilTheSourceMendsItsWays() {
        GATEWAY.deliver(Adt.from("SLIPS", 1, Adt.person(newNumber(), "Good^Al", "19800102")));
        GATEWAY.send(Adt.from("SLIPS", 1, "PID|1"), "a port scanner");
        assertThat(GATEWAY.get("/").body()).contains("All is well");

        IntStream.range(0, 30).forEach(i -> GATEWAY.send(Adt.from("SLIPS", 1, "PID|1")));
        assertEverywhere("records-refused", "SLIPS@TEST", "Records from SLIPS@TEST are being refused");

        var good = Adt.person(newNumber(), "Good^Al", "19800102");
        GATEWAY.deliver(
                Stream.generate(() -> Adt.from("SLIPS", 1, good)).limit(50).toArray(String[]::new));
    }

    @Test
    void aRejectedFileIsAProblemUntilOneOfThatNameIsTaken() throws IOException {
        var file = GATEWAY.dataFolder().resolve("inbox/nightly.csv");
        Files.writeString(file, "%PDF-1.4");
        assertEverywhere("file-rejected", "default", "Moved a file to rejected/default");

        Files.writeString(file, "MRN,Surname,DOB\n" + newNumber() + ",Mended,1980-01-02\n");
    }

    @Test
    void aFileCannotPoseAsAnOperatorsDecision() throws IOException {
        var number = newNumber();
        Files.writeString(
                Files.createDirectories(GATEWAY.dataFolder().resolve("inbox/operator"))
                        .resolve("a.csv"),
                "MRN,Surname,Sex at birth\n" + number + ",Posing,F\n");
        assertEverywhere("file-rejected", "operator", "Moved a file to rejected/operator");

        assertThat(GATEWAY.read("/api/records?number=" + number).get("items")).isEmpty();
        GATEWAY.act("/api/problems/dismiss?kind=file-rejected&subject=operator");
    }

    @Test
    void anInboxThatHasGoneOrCannotBeReadIsAProblem() throws IOException {
        var inbox = GATEWAY.dataFolder().resolve("inbox");
        var away = Files.move(inbox, inbox.resolveSibling("away"));
        assertEverywhere("files-stuck", "default", "its inbox folder has gone");

        Files.writeString(inbox, "not a folder");
        patiently().until(() -> GATEWAY.get("/").body().contains("its inbox folder cannot be read"));
        Files.delete(inbox);
        Files.move(away, inbox);
    }

    @Test
    void aDeadNodeIsAProblemUntilItIsBack() {
        try (var second = node().with("BOWERBIRD_NODE_NAME", "second").start()) {
            patiently().until(() -> GATEWAY.read("/api/nodes").size() == 2);
            second.kill();
            assertEverywhere("node-down", "second", "The node second has not been heard");

            second.start();
            patiently().until(() -> GATEWAY.get("/").body().contains("All is well"));
        }
        patiently()
                .until(() -> GATEWAY.post("/api/problems/dismiss?kind=node-down&subject=second", "")
                                .statusCode()
                        == 200);
    }

    private static void assertEverywhere(String kind, String subject, String logged) {
        patiently().untilAsserted(() -> {
            assertThat(GATEWAY.get("/q/health/group/delivery").body()).contains("DOWN", kind + " " + subject);
            assertThat(GATEWAY.get("/q/metrics").body())
                    .contains("bowerbird_problem{kind=\"" + kind + "\",subject=\"" + subject + "\"} 1");
            assertThat(WEBHOOK.requests()).anyMatch(request -> request.body()
                    .contains("\"started\",\"kind\":\"" + kind + "\",\"subject\":\"" + subject));
        });
        assertThat(GATEWAY.get("/").body()).doesNotContain("All is well");
        assertThat(GATEWAY.log()).containsOnlyOnce(logged);
    }

    private static Gateway node() {
        return new Gateway(FhirServer.shared().url())
                .with("BOWERBIRD_DATABASE_URL", DATABASE)
                .with("BOWERBIRD_ALERTS_WEBHOOK_URL", WEBHOOK.url())
                .with("BOWERBIRD_ALERTS_WEBHOOK_DELAY", "0s");
    }
}
