package au.bowerbird.service;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Contents;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.merge.PatientFact;
import ca.uhn.fhir.context.FhirContext;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.Test;

/** Today's service on the data folder and the server that format version 1 left behind. */
class UpgradeIT {
    private static final Path VERSION_1 = Path.of("src/test/resources/upgrade/1");
    private static final String MARA = "PID|1||V1-1^^^V1HOSP^MR||Quill^Mara^^^^^L~Quill^Mark^^^^^NOUSE||19800403|F";
    private static final String IVO = "PID|1||V1-2^^^V1HOSP^MR||Rook^Ivo||19710911|M";

    private final FhirServer fhir = FhirServer.shared();

    @Test
    void itCarriesOnWithNothingDoubledOrLost() throws IOException {
        var stored = load();
        try (var gateway = new Gateway(fhir.url())
                .with("BOWERBIRD_RETENTION", "36500d")
                .with("BOWERBIRD_FHIR_BATCH_SIZE", "1")
                .with("BOWERBIRD_RESOURCE_TYPES", "none") // as with the site's own settings file
                .with("BOWERBIRD_ROUTES_DIR", VERSION_1.resolve("routes").toString())) {
            PathUtils.copyDirectory(VERSION_1.resolve("data"), gateway.dataFolder());
            gateway.start();
            assertThat(gateway.log()).containsOnlyOnce("an earlier release's");
            assertThat(Stream.of("pending", "delivered", "held").map(gateway::count))
                    .containsExactly(2L, 9L, 1L);

            post(gateway, "/api/delivery/resume");
            gateway.awaitDelivery();

            // The two that were pending: a new address, and a correction under a merged number.
            var expected = Contents.of(stored).stream()
                    .filter(line -> !line.contains("F2") && !line.contains("6.8"))
                    .map(line -> line.replace("12 Ash St", "7 Elm St"))
                    .toList();
            assertThat(Contents.of(onServer())).hasSameSizeAs(stored).containsAll(expected);
            assertThat(fhir.search(
                            Observation.class,
                            "code=2823-3&patient=" + fhir.patient("V1-2").getIdPart()))
                    .map(result -> result.getValueQuantity().getValue().toString())
                    .containsExactly("5.8");
            var settled = Contents.of(onServer());

            // A patient who has not come up since the upgrade is found, and so are the words of the old records.
            Gateway.patiently().until(() -> gateway.journal("SELECT value FROM mark WHERE name = 'UNLISTED'")
                    .isEmpty());
            assertThat(gateway.read("/api/patients?q=rook").findValuesAsText("id"))
                    .containsExactly(fhir.patient("V1-2").getIdPart());
            assertThat(gateway.read("/api/records?name=quill&id=1").get("items"))
                    .hasSize(1);

            // Feeds that the ledger has not heard from bring back neither the old name nor the old pronouns.
            gateway.deliver(
                    message("PAS", MARA, "OBX|1|CWE|90778-2^^LN||he/him||||||F"),
                    message("CLINIC", "PID|1||V1-1^^^V1HOSP^MR||Quill^Mark^^^^^L||19800403|M"));
            assertThat(Contents.of(onServer())).isEqualTo(settled);
            assertThat(gateway.journal("SELECT cause FROM finding WHERE kind = 'CONFLICT'"))
                    .anyMatch(cause -> cause.contains("pronouns") && cause.contains("stays"));

            var version = fhir.patient("V1-1").getMeta().getVersionId();
            post(gateway, "/api/records/1/replay");
            gateway.awaitDelivery();
            // The replay adds only what the earlier release did not map.
            var provider = ",\"serviceProvider\":{\"display\":\"V1HOSP\"}";
            assertThat(Contents.of(onServer()))
                    .anyMatch(line -> line.contains(provider))
                    .map(line -> line.replace(provider, ""))
                    .isEqualTo(settled);
            assertThat(fhir.patient("V1-1").getMeta().getVersionId()).isEqualTo(version);

            // What the earlier release stored is found though it gains a number, a code or a corrected name.
            gateway.deliver(
                    message("PAS", MARA, "NK1|1|Quil^Tom|SPO", "PV1|1|I|W2" + "|".repeat(16) + "V1^^^PAS"),
                    message(
                                    "LAB",
                                    MARA,
                                    "OBR|1|P1|F1^LAB^1^AUSNATA|K^^L^2823-3^^LN" + "|".repeat(21) + "C",
                                    "OBX|1|NM|K^^L^2823-3^^LN||4.2|mmol/L|||||C")
                            .replace("ADT^A08", "ORU^R01"));
            assertThat(onServer()).hasSameSizeAs(stored);
            assertThat(Contents.of(onServer()).toString()).contains("Quil\"", "W2", "4.2");

            // A source still corrects what it said before the upgrade, which closes the conflict that it had raised.
            assertThat(gateway.journal("SELECT value FROM conflict")).containsExactly("V1-2");
            gateway.deliver(
                    message("PORTAL", MARA, "GSP|1|U||90778-2^^LN|LA29519-8^^LN"),
                    message("CLINIC", IVO, "OBX|1|CWE|76689-9^^LN||M||||||F"));
            assertThat(PatientFact.PRONOUNS.of(fhir.patient("V1-1"))).startsWith("she");
            assertThat(gateway.journal("SELECT value FROM conflict")).isEmpty();
        }
    }

    /** Puts the resources on the server under new ids, and takes the identifiers from those of any earlier run. */
    private List<Resource> load() throws IOException {
        for (var earlier : onServer()) {
            FhirContext.forR4Cached()
                    .getResourceDefinition(earlier)
                    .getChildByName("identifier")
                    .getMutator()
                    .setValue(earlier, null);
            fhir.client().update().resource(earlier).execute();
        }
        var text = Files.readString(VERSION_1.resolve("server.ndjson"));
        var prefix = Adt.newNumber() + "-";
        var resources =
                Contents.parse(text.replaceAll("(\"id\":\"|\"reference\":\"\\w+/)(\\d+\")", "$1" + prefix + "$2"));
        var transaction = new Bundle().setType(Bundle.BundleType.TRANSACTION);
        resources.forEach(resource -> transaction
                .addEntry()
                .setResource(resource.copy())
                .getRequest()
                .setMethod(Bundle.HTTPVerb.PUT)
                .setUrl(resource.fhirType() + "/" + resource.getIdPart()));
        fhir.client().transaction().withBundle(transaction).execute();
        return resources;
    }

    private List<Resource> onServer() {
        return fhir.search("Patient?_revinclude=*&identifier=urn:bowerbird:mrn:V1HOSP|").stream()
                .filter(resource -> !(resource instanceof Provenance))
                .toList();
    }

    private static String message(String sender, String... segments) {
        return Adt.message("A08", segments)
                .replace("TESTPAS|TEST", sender + "|V1HOSP")
                .replace("20250301", "20250401");
    }

    private static void post(Gateway gateway, String path) {
        assertThat(gateway.http(gateway.request(path).POST(HttpRequest.BodyPublishers.noBody()))
                        .statusCode())
                .isEqualTo(200);
    }
}
