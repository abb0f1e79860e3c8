package au.bowerbird.servers;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Launcher;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckServerIT {
    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Map<String, String> environment = new HashMap<>(Map.of("BOWERBIRD_FHIR_URL", proxy.url()));

    @AfterEach
    void leavesNobody() {
        proxy.close();
        assertThat(fhir.search("Patient?family=Check-Server")).isEmpty();
    }

    @Test
    void withoutWriteItSignsEachRequestWritesNothingAndHeedsTheCapabilityStatement() {
        var requests = new CopyOnWriteArrayList<Request>();
        environment.putAll(Map.of(
                "BOWERBIRD_FHIR_AWS_REGION", "ap-southeast-2",
                "AWS_ACCESS_KEY_ID", "AKIDEXAMPLE",
                "AWS_SECRET_ACCESS_KEY", "hush",
                "AWS_EC2_METADATA_DISABLED", "true"));
        proxy.behave(request -> requests.add(request) && request.path().endsWith("/metadata")
                ? Reply.fhir(
                        200,
                        """
                        {"resourceType":"CapabilityStatement","fhirVersion":"4.0.1","rest":[{"interaction":[{"code":"batch"}],
                        "resource":[{"type":"Provenance","updateCreate":false}]}]}
                        """)
                : proxy.forward(request));

        var result = Launcher.run(environment, "check-server");

        assertThat(result.exitCode()).as(result.toString()).isZero();
        assertThat(result.out()).contains("skipped  writes", "in batches", "chooses each Provenance");
        assertThat(requests).noneMatch(Request::isTransaction).allSatisfy(request -> assertThat(
                        request.headers().getFirst("Authorization"))
                .contains("/ap-southeast-2/healthlake/aws4_request"));
    }

    @Test
    void withWriteItAdaptsAndPasses() {
        proxy.behave(Quirk.all(
                List.of(Quirk.TAKES_8_WITH_A_CONDITION, Quirk.CHOOSES_EVERY_ID, Quirk.COUNTS_TO_20), proxy::forward));

        var result = Launcher.run(environment, "check-server", "--write");

        assertThat(result.exitCode()).as(result.toString()).isZero();
        assertThat(result.out()).contains("ok       delete what was written", "at most 8 entries");
        assertThat(result.err()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"'\"method\":\"PUT\",\"url\":\"Provenance', chooses each Provenance", "'\"transaction\"', in batches"})
    void aBare405IsPutDownToTheOneThingThatMendsIt(String refused, String adaptation) {
        proxy.behave(request -> request.body().contains(refused) ? Reply.html(405) : proxy.forward(request));

        var result = Launcher.run(environment, "check-server", "--write");

        assertThat(result.out().lines().filter(line -> !line.startsWith("ok")))
                .singleElement()
                .asString()
                .contains(adaptation);
    }

    @Test
    void anUnknownProfileNamesItsSetting() {
        proxy.behave(Quirk.all(List.of(Quirk.KNOWS_ONLY_CURRENT_PROFILES), proxy::forward));

        var result = Launcher.run(environment, "check-server", "--write");

        assertThat(result.exitCode()).isOne();
        assertThat(result.out().lines().filter(line -> line.startsWith("FAILED")))
                .singleElement()
                .asString()
                .contains(Wire.WITHDRAWN_PROFILE, "bowerbird.fhir.profiles");
    }

    @Test
    void aServerThatIgnoresConditionsAndFindsNothingFails() {
        proxy.behave(Quirk.all(
                List.of(Quirk.INDEXES_LATE),
                request -> proxy.forward(
                        request.with(request.body().replaceAll(",\"if(NoneExist|Match)\":\"[^}]*\"", "")))));

        var result = Launcher.run(environment, "check-server", "--write");

        assertThat(result.exitCode()).isOne();
        assertThat(result.out()).contains("it made a second patient", "it ignored ifMatch", "still missing");
    }

    @Test
    void aKeyThatTheServerQuotesIsNotShown() {
        environment.put("BOWERBIRD_FHIR_HEADERS", "X-Api-Key: hush");
        proxy.behave(request ->
                request.path().contains("Specimen") ? Reply.outcome(403, "hush may not") : proxy.forward(request));

        var result = Launcher.run(environment, "check-server");

        assertThat(result.out()).contains("FAILED   search Specimen", "(secret) may not");
    }

    @Test
    void aServerThatIsNotThereNamesTheAddressAndTheProxy() {
        environment.put("BOWERBIRD_FHIR_URL", "http://127.0.0.1:" + Launcher.refusingPort() + "/fhir");

        var result = Launcher.run(environment, "check-server");

        assertThat(result.exitCode()).isOne();
        assertThat(result.out()).hasLineCount(1).contains("BOWERBIRD_FHIR_URL", "bowerbird.fhir.proxy.url");
    }

    @Test
    void aMissingKeyIsOneLine() {
        proxy.behave(Quirk.all(List.of(Quirk.WANTS_AN_API_KEY), proxy::forward));

        var result = Launcher.run(environment, "check-server", "--write");

        assertThat(result.exitCode()).isOne();
        assertThat(result.out()).hasLineCount(1).contains("HTTP 401", ".headers");
    }
}
