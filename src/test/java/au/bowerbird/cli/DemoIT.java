package au.bowerbird.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import au.bowerbird.harness.Launcher;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DemoIT {
    @Test
    void tellsItsStoryWhateverTheSiteHasSetUp() throws Exception {
        Path log = Launcher.newFolder().resolve("demo.log");
        var command = new ProcessBuilder("./bowerbird", "demo")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        command.environment()
                .putAll(Map.of(
                        "BOWERBIRD_MLLP_PORT", "" + Launcher.freePort(),
                        "QUARKUS_HTTP_PORT", "" + Launcher.freePort(),
                        "BOWERBIRD_HTTP_TLS_CERTIFICATE", "missing.pem",
                        "BOWERBIRD_OIDC_ISSUER", "https://127.0.0.1:" + Launcher.refusingPort()));
        Process demo = command.start();
        try {
            await().atMost(Duration.ofMinutes(10))
                    .until(() -> !demo.isAlive() || Files.readString(log).contains("Ctrl-C"));

            assertThat(Files.readString(log))
                    .contains("Ren O’Connor", "1 refused, 1 held", "the name and birth date both differ")
                    .containsPattern("The pronouns now +they/them")
                    .containsPattern("The patient page +http://127.0.0.1:\\d+/patients/\\w")
                    .doesNotContain("\u001B");
        } finally {
            demo.destroy();
            demo.waitFor();
        }
    }
}
