package au.bowerbird.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @TempDir
    Path home;

    @Test
    void theEnvironmentBeatsTheFileWhichBeatsTheDefault() throws IOException {
        file("bowerbird.mllp.port=1111\nbowerbird.retention = 12h \nbowerbird.data.dir=kept");

        var settings = Settings.load(home, Map.of("BOWERBIRD_MLLP_PORT", "2222"));

        assertThat(settings.get(Setting.MLLP_PORT)).isEqualTo(2222);
        assertThat(settings.get(Setting.RETENTION)).isEqualTo(Duration.ofHours(12));
        assertThat(settings.get(Setting.DATA_DIR)).isEqualTo(home.resolve("kept"));
        assertThat(settings.get(Setting.MAX_MESSAGE_SIZE)).isEqualTo(32L * 1024 * 1024);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            bowerbird.mllp.port=70000                     | must be a whole number from 1 to 65535
            bowerbird.fhir.url=localhost:8090             | must be an address such as
            bowerbird.fhir.url=http://me:secret@host/fhir | with no password
            bowerbird.retention=30                        | must be a time such as
            bowerbird.max-message-size=lots               | must be a size such as
            bowerbird.pid8=birth                          | one of recorded, sex-at-birth, gender-identity
            bowerbird.database.url=postgres://secret      | must be a JDBC URL
            bowerbird.fhir.address=http://host            | is not a setting
            bowerbrid.fhir.url=http://host                | did you mean bowerbird.fhir.url?
            """)
    void aBadLineIsNamedByFileAndNumber(String line, String cause) throws IOException {
        file("# a comment\n\n" + line + "\nsite.own-placeholder=fine\n");

        assertThatThrownBy(() -> Settings.load(home, Map.of()))
                .isInstanceOf(SetupException.class)
                .hasMessageStartingWith(home.resolve("application.properties") + ":3: ")
                .hasMessageContaining(cause)
                .hasMessageNotContaining("secret");
    }

    @Test
    void aMistypedVariableIsRefusedButAnotherProgramsIsNot() {
        assertThatThrownBy(() -> Settings.load(home, Map.of("BOWERBIRD_MLP_PORT", "1")))
                .hasMessage("BOWERBIRD_MLP_PORT is not a setting: did you mean BOWERBIRD_MLLP_PORT?");
        assertThat(Settings.load(home, Map.of("BOWERBIRD_SERVICE_HOST", "10.0.0.1"))
                        .home())
                .isEqualTo(home);
    }

    @Test
    void aMissingSettingIsNamed() {
        assertThatThrownBy(() -> Settings.load(home, Map.of()).get(Setting.FHIR_URL))
                .hasMessageStartingWith("BOWERBIRD_FHIR_URL is not set");
    }

    @Test
    void theSettingsPageListsEverySettingWithItsDefaultAndNoOther() throws IOException {
        var documented = Pattern.compile("(?m)^\\| `((?:bowerbird|quarkus)\\.[^`]+)` \\| (?:`([^`]*)`)?")
                .matcher(Files.readString(Path.of("docs/settings.md")))
                .results()
                .map(row -> row.group(1) + "=" + row.group(2));

        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(Setting.all().stream()
                        .map(setting -> setting.name() + "=" + setting.fallback())
                        .toList());
    }

    private void file(String text) throws IOException {
        Files.writeString(home.resolve("application.properties"), text);
    }
}
