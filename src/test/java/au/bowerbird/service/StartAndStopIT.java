package au.bowerbird.service;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.SharedGateway.FHIR;
import static au.bowerbird.harness.SharedGateway.GATEWAY;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartAndStopIT {
    @TempDir
    Path folder;

    @Test
    void aMissingFhirAddressIsNamed() {
        assertOneSentence(Launcher.run(Map.of(), "serve"), "BOWERBIRD_FHIR_URL is not set");
    }

    @Test
    void aPortInUseIsNamed() {
        var port = Integer.toString(GATEWAY.mllpPort());

        assertOneSentence(serveWith("BOWERBIRD_MLLP_PORT", port), port, "BOWERBIRD_MLLP_PORT");
    }

    @Test
    void aSecondProcessOnOneDataFolderIsRefused() {
        assertOneSentence(serveWith("BOWERBIRD_DATA_DIR", GATEWAY.dataFolder().toString()), "another Bowerbird");
    }

    @Test
    void anUnreachableDatabaseIsNamedWithoutItsPassword() {
        var result = serveWith(
                "BOWERBIRD_DATABASE_URL",
                "jdbc:postgresql://127.0.0.1:" + Launcher.refusingPort() + "/j?password=secret");

        assertThat(result.exitCode())
                .as("EX_TEMPFAIL, which the unit does not take as final")
                .isEqualTo(75);
        assertThat(result.err())
                .hasLineCount(1)
                .contains("BOWERBIRD_DATABASE_URL", "refused")
                .doesNotContain("secret");
    }

    @Test
    void aBrokenMappingFileIsNamedWithItsLine() throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        Files.writeString(folder.resolve("sources/broken.yaml"), "# a source\npid8: nonsense\n");

        assertOneSentence(serveWith("BOWERBIRD_MAPPINGS_DIR", folder.toString()), "broken.yaml:2");
    }

    @Test
    void aBrokenRouteIsNamedWithItsLine() throws IOException {
        Files.writeString(folder.resolve("broken.yaml"), "- route:\n    from:\n      uri: direct:a\n      stepz: []\n");

        assertOneSentence(serveWith("BOWERBIRD_ROUTES_DIR", folder.toString()), "broken.yaml:", "stepz");
    }

    @Test
    void aStepThatLacksItsFieldsIsNamedWithItsLine() throws IOException {
        String route = "- route:\n    from:\n      uri: direct:%s\n      steps:\n        - %s\n";
        Files.writeString(folder.resolve("sound.yaml"), route.formatted("a", "to: direct:b"));
        Files.writeString(
                folder.resolve("short.yaml"),
                route.formatted("b", "transform:\n            constant: x")
                        + route.formatted("c", "wireTap: direct:a")
                        + route.formatted("d", "to: direct:a"));

        assertOneSentence(serveWith("BOWERBIRD_ROUTES_DIR", folder.toString()), "short.yaml:11:", "named fields");
    }

    @Test
    void aBackupTakenDuringAnOutageDeliversItsRecordsWhenRestoredAndThenPurgesThem() throws IOException {
        var number = newNumber();
        try (var proxy = new FaultProxy(FHIR.url());
                var lost = new Gateway(proxy.url());
                var restored = new Gateway(FHIR.url()).with("BOWERBIRD_RETENTION", "1s")) {
            proxy.refuseConnections();
            lost.start().send(update(number, "First"), update(number, "Second"));
            var copy = Files.createDirectories(restored.dataFolder()).resolve("journal.db");

            assertThat(lost.run("backup", copy.toString()).exitCode()).isZero();
            lost.stop();
            restored.start().act("/api/delivery/resume");
            restored.awaitDelivery();

            assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Second");
            Gateway.patiently().until(() -> restored.journal("SELECT record_id FROM record_body")
                    .isEmpty());
            assertThat(lost.log()).doesNotContain("\tat ", "ERROR");
        }
    }

    private static Launcher.Result serveWith(String variable, String value) {
        return new Gateway(FHIR.url()).with(variable, value).run("serve");
    }

    private static void assertOneSentence(Launcher.Result result, String... words) {
        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.out() + result.err()).hasLineCount(1).contains(words);
    }
}
