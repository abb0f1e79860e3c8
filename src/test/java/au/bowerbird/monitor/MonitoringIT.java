package au.bowerbird.monitor;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.ops.Site.FHIR;
import static au.bowerbird.ops.Site.GATEWAY;
import static au.bowerbird.ops.Site.MAPPINGS;
import static au.bowerbird.ops.Site.PROXY;
import static au.bowerbird.ops.Site.WEBHOOK;
import static au.bowerbird.ops.Site.get;
import static au.bowerbird.ops.Site.hold;
import static au.bowerbird.ops.Site.json;
import static au.bowerbird.ops.Site.post;
import static au.bowerbird.ops.Site.sentBy;
import static au.bowerbird.ops.Site.sexAtBirth;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.Provenance;
import org.junit.jupiter.api.Test;

/** Health, metrics, the webhook and the log. */
class MonitoringIT {
    private static final String DELIVERY = "/q/health/group/delivery";

    @Test
    void anOutageTakesDeliveryDownButNotReadiness() {
        PROXY.behave(request -> Reply.html(503));
        GATEWAY.send(update(newNumber(), "Waiting"));

        patiently().untilAsserted(() -> assertThat(get(DELIVERY).body())
                .contains("delivery-failing", "503", "backlog-old"));
        assertThat(get(DELIVERY).statusCode()).isEqualTo(503);
        assertThat(json(get("/q/health")).get("checks").toString()).contains("journal", "disk", "\"mllp\":\"started\"");
        assertThat(get("/q/health/live").statusCode()).isEqualTo(200);
        assertThat(get("/q/health/ready").statusCode()).isEqualTo(200);
        assertThat(metric("bowerbird_problem{kind=\"delivery-failing\",subject=\"\"}"))
                .isEqualTo(1);
        assertThat(metric("bowerbird_queue_depth")).isEqualTo(1);
        assertThat(metric("bowerbird_oldest_pending_seconds")).isGreaterThanOrEqualTo(2);

        PROXY.heal();
        patiently().until(() -> get(DELIVERY).statusCode() == 200);
    }

    @Test
    void aJournalThatCannotBeWrittenTakesReadinessDownAndTheConsoleSaysSo() throws SQLException {
        try (var other = DriverManager.getConnection(
                        "jdbc:sqlite:" + GATEWAY.dataFolder().resolve("journal.db"));
                var lock = other.createStatement()) {
            lock.execute("BEGIN IMMEDIATE");

            patiently().until(() -> get("/q/health/ready").statusCode() == 503);
            assertThat(get("/q/health/live").statusCode()).isEqualTo(200);
            assertThat(metric("bowerbird_problem{kind=\"journal-failing\",subject=\"\"}"))
                    .isEqualTo(1);
            assertThat(get("/").body()).contains("Records are being refused");
        }

        patiently().until(() -> get("/q/health/ready").statusCode() == 200);
    }

    @Test
    void aSilentSourceAndALateFileAreNamedAndTheWebhookHearsOnceEachWay() throws IOException {
        var file = MAPPINGS.resolve("sources/quiet.yaml");
        Files.writeString(file, "silent-after: 1s\nfiles: {expected-by: '* * * * * *'}\n");

        patiently().untilAsserted(() -> assertThat(get(DELIVERY).body())
                .contains("quiet has sent nothing", "A file from quiet was due"));
        patiently().until(() -> !alerts("source-silent").isEmpty());
        assertThat(metric("bowerbird_problem{kind=\"source-silent\",subject=\"quiet\"}"))
                .isEqualTo(1);
        Files.delete(file);

        patiently().until(() -> alerts("source-silent").contains("ended quiet"));
        assertThat(alerts("source-silent")).containsExactly("started quiet", "ended quiet");
    }

    @Test
    void recordsAreCountedBySourceAndOutcome() throws IOException {
        double acks = metric("bowerbird_ack_latency_seconds_count");
        double deliveries = metric("bowerbird_delivery_latency_seconds_count");
        var message = sentBy("METERED", newNumber(), "F");

        GATEWAY.send(message, message, sentBy("METERED", newNumber(), "?"), sentBy("METERED", "", "F"));

        patiently().untilAsserted(() -> assertThat(get("/q/metrics").body())
                .contains("bowerbird_records_total{outcome=\"accepted\",source=\"METERED@TEST\"} 2.0")
                .contains("bowerbird_records_total{outcome=\"delivered\",source=\"METERED@TEST\"} 2.0")
                .contains("bowerbird_records_total{outcome=\"refused\",source=\"METERED@TEST\"} 1.0")
                .contains("bowerbird_findings_total{kind=\"unmapped-code\",source=\"METERED@TEST\"} 1.0")
                .contains("bowerbird_source_silence_seconds{source=\"METERED@TEST\"}"));
        assertThat(metric("bowerbird_ack_latency_seconds_count")).isEqualTo(acks + 4);
        assertThat(metric("bowerbird_delivery_latency_seconds_count")).isEqualTo(deliveries + 2);
        var scrape = get("/q/metrics").body();
        assertThat(metricsIn("monitoring/alerts.yaml", "monitoring/dashboard.json"))
                .isNotEmpty()
                .allMatch(name -> scrape.contains("\n" + name));
    }

    @Test
    void patientsAppearInNoLogMetricHealthReplyOrAlert() {
        var good = newNumber();
        var held = newNumber();
        GATEWAY.deliver(update(good, "Quixwattle", sexAtBirth("Zebrafinch")).replace("19800102", "Numbatday"));
        GATEWAY.send(
                update("", "Vexmallee"),
                update(good, "Vexmallee").replace("ADT^A08", "Jarrahwick^A08"),
                "MSH|^~\\&|Yabbyfold|Yabbyfold\rPID|1||" + good,
                "Yabbyfold " + good);
        long id = hold(held, update(held, "Kwongan"));
        get("/api/records?status=Kwongan&number=" + held);
        get("/records/Kwongan");
        post("/api/convert", update(held, "Kwongan"));
        patiently().until(() -> !alerts("records-held").isEmpty());

        var outputs = List.of(
                GATEWAY.log(),
                get("/q/metrics").body(),
                get("/q/health").body(),
                get(DELIVERY).body(),
                WEBHOOK.requests().stream()
                        .map(FaultProxy.Request::body)
                        .toList()
                        .toString());

        json(post("/api/records/" + id + "/discard"));
        assertThat(outputs).allSatisfy(output -> assertThat(output)
                .doesNotContainIgnoringCase(
                        good,
                        held,
                        "Quixwattle",
                        "Zebrafinch",
                        "Numbatday",
                        "Vexmallee",
                        "Jarrahwick",
                        "Yabbyfold",
                        "Kwongan",
                        "SECRETKEY"));
    }

    @Test
    void oneIdTiesTheLogTheApiAndTheProvenance() {
        var number = newNumber();
        long id = hold(number, update(number, "Traced"));

        json(post("/api/records/" + id + "/replay"));
        GATEWAY.awaitDelivery();

        assertThat(GATEWAY.log().lines().filter(line -> line.contains("Held record " + id + ":")))
                .map(line -> json(line).at("/mdc/record").asLong())
                .containsExactly(id);
        assertThat(FHIR.search(
                        Provenance.class,
                        "target=Patient/" + FHIR.patient(number).getIdPart()))
                .map(provenance ->
                        provenance.getEntityFirstRep().getWhat().getIdentifier().getValue())
                .containsExactly(Long.toString(id));
    }

    private static double metric(String series) {
        return get("/q/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no series " + series));
    }

    private static List<String> alerts(String kind) {
        return WEBHOOK.requests().stream()
                .map(request -> json(request.body()))
                .filter(alert -> alert.get("kind").asText().equals(kind))
                .map(alert -> alert.get("status").asText() + " "
                        + alert.get("subject").asText())
                .toList();
    }

    private static List<String> metricsIn(String... files) throws IOException {
        var names = new ArrayList<String>();
        for (var file : files) {
            Pattern.compile("bowerbird_\\w+")
                    .matcher(Files.readString(Path.of(file)))
                    .results()
                    .forEach(name -> names.add(name.group()));
        }
        return names;
    }
}
