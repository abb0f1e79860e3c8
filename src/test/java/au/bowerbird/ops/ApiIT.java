package au.bowerbird.ops;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.ops.Site.FHIR;
import static au.bowerbird.ops.Site.GATEWAY;
import static au.bowerbird.ops.Site.MAPPINGS;
import static au.bowerbird.ops.Site.get;
import static au.bowerbird.ops.Site.hold;
import static au.bowerbird.ops.Site.json;
import static au.bowerbird.ops.Site.post;
import static au.bowerbird.ops.Site.recordOf;
import static au.bowerbird.ops.Site.sentBy;
import static au.bowerbird.ops.Site.sexAtBirth;
import static au.bowerbird.ops.Site.sexAtBirthOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.harness.Adt;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The operator's API, as a script would use it. */
class ApiIT {
    @Test
    void aRecordShowsItsFieldsWhatItChangedAndWhatTheServerSaid() {
        var number = newNumber();
        var second = update(number, "After", "ZXY|local");
        GATEWAY.deliver(update(number, "Before"), second);

        var detail = json(get("/api/records/" + recordOf(number)));

        assertThat(detail.at("/record/status").asText()).isEqualTo("delivered");
        assertThat(detail.at("/contents/sections").toString())
                .contains("{\"place\":\"MSH-10\",\"name\":\"Message Control ID\"")
                .contains("{\"place\":\"PID-8\",\"name\":\"Administrative Sex\",\"value\":\"F\"}")
                .contains("{\"place\":\"ZXY-1\",\"name\":\"\",\"value\":\"local\"}");
        var applied = detail.at("/applications/0");
        assertThat(applied.get("changes")).singleElement().satisfies(change -> {
            assertThat(change.get("before").asText()).contains("Before");
            assertThat(change.get("after").asText()).contains("After");
            assertThat(change.get("field").asText()).isEqualTo("PID-5");
        });
        assertThat(applied.at("/sent/0/resource/name/0/family").asText()).isEqualTo("After");
        assertThat(applied.get("answer").toString()).contains("200");
        assertThat(get("/api/records/" + recordOf(number) + "/raw").body()).isEqualTo(second);
    }

    @Test
    void aSearchIsPaged() {
        var number = newNumber();
        GATEWAY.deliver(update(number, "One"), update(number, "Two"), update(number, "Three"));

        var first = json(get("/api/records?status=delivered&from=2020-01-01&limit=2&number=" + number));
        var second = json(get("/api/records?limit=2&number=" + number + "&before=" + first.get("before")));

        assertThat(first.get("items")).hasSize(2);
        assertThat(second.get("items")).hasSize(1);
        assertThat(second.get("before").isNull()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            /api/records?status=lost | status must be one of pending, delivered
            /api/records?from=yesterday | from must be a time such as
            /api/records?from=2026-02-30 | from must be a time such as
            /api/records?from=2026-03-02&to=2026-03-01 | from must be earlier than to
            /api/records?limit=1001 | limit must be a whole number from 1 to 1000
            /api/records?before=99999999999999999999 | before must be a whole number
            /api/records?mrn=1 | is not a parameter here: use number
            /api/records?source=a&source=b | source is given twice
            /api/audit?record=x | record must be a whole number
            /records?status=lost | status must be one of pending, delivered
            """)
    void aBadQueryIsToldWhy(String path, String why) {
        var answer = get(path);

        assertThat(answer.statusCode()).isEqualTo(400);
        assertThat(answer.body()).contains(why);
    }

    @Test
    void heldRecordsAreReplayedByTheGroupOrDiscardedAndItIsAudited() {
        var numbers = List.of(newNumber(), newNumber(), newNumber());
        long other = hold(numbers.get(0), sentBy("OTHER", numbers.get(0), "F"));
        hold(numbers.get(1), update(numbers.get(1), "Held"));
        long newest = hold(numbers.get(2), update(numbers.get(2), "Held"));

        var groups = json(get("/api/held"));
        assertThat(groups).map(group -> group.get("records").asInt()).containsExactly(2, 1);
        assertThat(groups.at("/0/newest/cause/text").asText()).contains("will not take");
        assertThat(post("/api/held/discard?source=OTHER@TEST").statusCode()).isEqualTo(400);

        assertThat(json(post("/api/held/" + newest + "/replay")).get("queued").asInt())
                .isEqualTo(2);
        GATEWAY.awaitDelivery();
        assertThat(json(post("/api/held/discard")).get("discarded").asInt()).isEqualTo(1);

        assertThat(numbers).map(number -> FHIR.patients(number).size()).containsExactly(0, 1, 1);
        assertThat(post("/api/records/" + newest + "/discard").body()).contains("is delivered, not held");
        assertThat(post("/api/records/999999/replay").statusCode()).isEqualTo(404);
        get("/api/records/" + other);
        assertThat(json(get("/api/audit?record=" + other)).get("items"))
                .map(line ->
                        line.get("user").asText() + " " + line.get("action").asText())
                .containsExactly("local viewed", "local discarded");
    }

    @Test
    void aBrokenEditIsRefusedWithItsLineAndTheOldMappingsStay() throws IOException {
        var file = MAPPINGS.resolve("sources/edited.yaml");
        var number = newNumber();
        Files.writeString(file, "match: {application: EDITED}\npid8: sex-at-birth\n");
        json(post("/api/mappings/reload"));

        Files.writeString(file, "match: {application: EDITED}\npid8: sex\n");

        patiently().untilAsserted(() -> assertThat(get("/api/overview").body())
                .contains("edited.yaml:2: 'sex' is not one of"));
        assertThat(post("/api/mappings/reload").statusCode()).isEqualTo(422);
        GATEWAY.deliver(sentBy("EDITED", number, "F"));
        assertThat(sexAtBirthOf(number)).isEqualTo("Female");
        Files.delete(file);
        patiently().untilAsserted(() -> assertThat(get("/api/overview").body()).doesNotContain("mappings-refused"));
    }

    @Test
    void qualityCountsWhatIsKnownDeclinedAndMissing() {
        GATEWAY.deliver(
                sentBy("COUNTED", newNumber(), "F", sexAtBirth("F")),
                sentBy("COUNTED", newNumber(), "M", sexAtBirth("declined")),
                sentBy("COUNTED", newNumber(), "U", sexAtBirth("UNK")),
                sentBy("COUNTED", newNumber(), "M"));

        assertThat(json(get("/api/quality")).get("sources"))
                .filteredOn(source -> source.get("source").asText().equals("COUNTED@TEST"))
                .singleElement()
                .asString()
                .contains("{\"fact\":\"administrative-sex\",\"known\":3,\"declined\":0,\"missing\":1}")
                .contains("{\"fact\":\"sex-at-birth\",\"known\":1,\"declined\":1,\"missing\":2}")
                .contains("\"file\":\"sources/counted-test.yaml\"");
    }

    @Test
    void aPausedListenerClosesItsPortUntilItIsResumed() {
        json(post("/api/routes/mllp/pause"));

        assertThatThrownBy(GATEWAY::connect).isInstanceOf(ConnectException.class);
        assertThat(get("/api/overview").body()).contains("The route mllp is paused");
        assertThat(get("/q/health/ready").statusCode()).isEqualTo(200);
        assertThat(post("/api/routes/fhir-transaction/pause").statusCode()).isEqualTo(409);

        json(post("/api/routes/mllp/resume"));
        GATEWAY.deliver(update(newNumber(), "Resumed"));
    }

    @Test
    void aDryRunGivesFhirAndFindingsAndKeepsNothing() {
        var number = newNumber();
        var before = GATEWAY.status();

        var result = json(post("/api/convert?pid8=sex-at-birth", update(number, "Dry") + Adt.message("A08", "PID|1")));

        assertThat(result.get("resources"))
                .map(resource -> resource.get("resourceType").asText())
                .containsExactlyInAnyOrder("Patient", "Observation");
        assertThat(result.get("findings"))
                .singleElement()
                .asString()
                .contains("\"number\":2,\"level\":\"refused\",\"field\":\"PID-3\"");
        assertThat(GATEWAY.status()).isEqualTo(before);
        assertThat(FHIR.patients(number)).isEmpty();
        assertThat(post("/api/convert", "").statusCode()).isEqualTo(400);
        assertThat(post("/api/convert?source=nobody", "x").body()).contains("source must be one of", "default");
        assertThat(post("/api/convert", "x".repeat((1 << 20) + 1)).statusCode()).isEqualTo(413);
    }

    @Test
    void aConsoleFormNeedsItsToken() {
        var forged = GATEWAY.request("/delivery/pause")
                .header("Cookie", "bowerbird-token=mine")
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString("token=guess"));

        assertThat(List.of(GATEWAY.http(forged), post("/delivery/pause", "token="), post("/delivery/pause")))
                .allSatisfy(answer -> assertThat(answer.body()).contains("Nothing was done"));
        assertThat(GATEWAY.status().at("/delivery/paused").asBoolean()).isFalse();
    }

    @Test
    void openApiDescribesTheApiAndNotTheConsole() {
        assertThat(json(get("/q/openapi?format=json")).get("paths").fieldNames())
                .toIterable()
                .allMatch(path -> path.startsWith("/api/"))
                .contains("/api/hl7", "/api/convert", "/api/records/{id}/replay", "/api/conflicts/{id}/decide");
    }
}
