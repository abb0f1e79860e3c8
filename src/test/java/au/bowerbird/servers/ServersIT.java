package au.bowerbird.servers;

import static au.bowerbird.servers.Quirk.CHOOSES_EVERY_ID;
import static au.bowerbird.servers.Quirk.COUNTS_TO_100;
import static au.bowerbird.servers.Quirk.COUNTS_TO_20;
import static au.bowerbird.servers.Quirk.DROPS_A_SEARCH_BODY;
import static au.bowerbird.servers.Quirk.GIVES_UP_ON_A_LONG_BUNDLE;
import static au.bowerbird.servers.Quirk.HAS_NO_TRANSACTIONS;
import static au.bowerbird.servers.Quirk.IGNORES_LETTER_CASE;
import static au.bowerbird.servers.Quirk.INDEXES_LATE;
import static au.bowerbird.servers.Quirk.INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE;
import static au.bowerbird.servers.Quirk.KNOWS_ONLY_CURRENT_PROFILES;
import static au.bowerbird.servers.Quirk.MATCHES_NO_ESCAPE;
import static au.bowerbird.servers.Quirk.REFUSES_A_SEARCH_BODY;
import static au.bowerbird.servers.Quirk.REPEATS_A_QUERY_IN_ITS_LINK;
import static au.bowerbird.servers.Quirk.RUNS_A_TRANSACTION_AS_A_BATCH;
import static au.bowerbird.servers.Quirk.TAKES_150_ENTRIES;
import static au.bowerbird.servers.Quirk.TAKES_48_KB;
import static au.bowerbird.servers.Quirk.TAKES_500_ENTRIES;
import static au.bowerbird.servers.Quirk.TAKES_50_UPDATES;
import static au.bowerbird.servers.Quirk.TAKES_8_WITH_A_CONDITION;
import static au.bowerbird.servers.Quirk.TAKES_NO_CYCLE;
import static au.bowerbird.servers.Quirk.WANTS_AN_API_KEY;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same files end the same on every server of docs/servers.md. dev/server-run is the full form. */
class ServersIT {
    private static final int ROWS = Boolean.getBoolean("server-run.full") ? 1000 : 60;

    private static final Map<List<Boolean>, Stage> STAGES = new HashMap<>();

    @AfterAll
    static void stop() {
        STAGES.values().forEach(Stage::close);
    }

    /** @param shown what the overview must then say */
    record Server(String name, List<Quirk> quirks, List<String> shown) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Server> actedOut() {
        return Stream.of(
                new Server("HealthLake", List.of(COUNTS_TO_100, INDEXES_LATE), List.of()),
                new Server(
                        "Google",
                        List.of(CHOOSES_EVERY_ID, DROPS_A_SEARCH_BODY, INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE),
                        List.of("chooses each Provenance", "by GET")),
                new Server(
                        "Medplum",
                        List.of(
                                TAKES_8_WITH_A_CONDITION,
                                TAKES_50_UPDATES,
                                RUNS_A_TRANSACTION_AS_A_BATCH,
                                CHOOSES_EVERY_ID,
                                MATCHES_NO_ESCAPE,
                                IGNORES_LETTER_CASE),
                        List.of("at most 8 entries", "runs a transaction as a batch", "chooses each Provenance")),
                new Server(
                        "Azure", List.of(TAKES_500_ENTRIES, GIVES_UP_ON_A_LONG_BUNDLE), List.of("at most 64 entries")),
                new Server(
                        "Azure on Cosmos DB", List.of(HAS_NO_TRANSACTIONS, TAKES_500_ENTRIES), List.of("in batches")),
                new Server(
                        "Firely",
                        List.of(TAKES_48_KB, TAKES_150_ENTRIES, CHOOSES_EVERY_ID, REPEATS_A_QUERY_IN_ITS_LINK),
                        List.of("32,768 bytes", "chooses each Provenance", "query has at most")),
                new Server("IRIS", List.of(TAKES_NO_CYCLE), List.of("refer to each other")),
                new Server(
                        "a strict Aidbox behind a gateway",
                        List.of(WANTS_AN_API_KEY, REFUSES_A_SEARCH_BODY, COUNTS_TO_20, KNOWS_ONLY_CURRENT_PROFILES),
                        List.of("by GET", "pages of")));
    }

    @ParameterizedTest
    @MethodSource("actedOut")
    void aServersQuirksTogether(Server server) throws IOException {
        past(server.quirks(), server.shown());
    }

    @ParameterizedTest
    @EnumSource
    @EnabledIfSystemProperty(named = "server-run.full", matches = "true")
    void eachQuirkInTurn(Quirk quirk) throws IOException {
        past(List.of(quirk), List.of());
    }

    @Test
    void hapiWithClientIdsOff() throws IOException {
        var hapi = FhirServer.withoutClientIds();

        directly(new Gateway(hapi.url()), hapi, resource -> {}, List.of("chooses each Provenance"));
    }

    @Test
    void hapiWithRequestValidation() throws IOException {
        var hapi = FhirServer.shared();
        var gateway = new Gateway(hapi.url().replace("/fhir", "/validating")).with("BOWERBIRD_FHIR_PROFILES", "none");

        directly(gateway, hapi, resource -> resource.setMeta(null), List.of());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void medplumsRouter(boolean withTransactions) throws IOException {
        var medplum = FhirServer.medplum(withTransactions);

        directly(
                new Gateway(medplum.url()),
                medplum,
                ServersIT::dropTrailingZeros,
                withTransactions ? List.of("at most 8 entries") : List.of());
    }

    /** JavaScript has no 7.50. */
    private static void dropTrailingZeros(Resource resource) {
        if (resource instanceof Observation result && result.hasValueQuantity()) {
            result.getValueQuantity()
                    .setValue(result.getValueQuantity().getValue().stripTrailingZeros());
        }
    }

    private static void past(List<Quirk> quirks, List<String> shown) throws IOException {
        boolean isStrict = quirks.contains(KNOWS_ONLY_CURRENT_PROFILES);
        // A service that has seen the server take its id does not take a bare 404 for a refusal of one.
        var stage = STAGES.computeIfAbsent(
                List.of(isStrict, quirks.contains(CHOOSES_EVERY_ID)),
                unused -> new Stage(gateway -> gateway.with("BOWERBIRD_FHIR_BATCH_SIZE", "200")
                        .with("BOWERBIRD_FHIR_PROFILES", isStrict ? "current" : "")
                        .with("BOWERBIRD_FHIR_HEADERS", "X-Api-Key: hush")));
        stage.act(quirks);
        deliver(
                stage.gateway,
                FhirServer.shared(),
                resource -> resource.getMeta()
                        .getProfile()
                        .removeIf(profile -> isStrict && profile.getValue().equals(Wire.WITHDRAWN_PROFILE)),
                shown);
    }

    private static void directly(Gateway gateway, FhirServer store, Consumer<Resource> difference, List<String> shown)
            throws IOException {
        try (gateway) {
            deliver(gateway.start(), store, difference, shown);
        }
    }

    private static void deliver(Gateway gateway, FhirServer store, Consumer<Resource> difference, List<String> shown)
            throws IOException {
        var workload = new Workload().samples().merges(60).oddNumber().rows(ROWS);

        workload.deliver(gateway);

        assertThat(gateway.journal("SELECT cause FROM record WHERE status = 'HELD'"))
                .isEmpty();
        workload.assertEndsAsInConvert(store, difference);
        var overview = gateway.http(gateway.request("/")).body();
        shown.forEach(words -> assertThat(overview).contains(words));
        assertThat(gateway.log()).doesNotContain(workload.number(""), "hush", "ERROR");
    }
}
