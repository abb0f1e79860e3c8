package au.bowerbird.cli;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConvertIT {
    private static final String GOOD = "samples/01-admission.hl7";

    @Test
    void resourcesGoToStdoutAndFindingsToStderr() {
        Launcher.Result result = convert(
                GOOD,
                "samples/05-no-identifier.hl7",
                "samples/06-pathology-report.hl7",
                "samples/07-unmapped-code.hl7");

        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.out().lines())
                .hasSize(13)
                .allMatch(line -> line.matches("\\{\"resourceType\":\"\\w+\",\"id\":\"[-0-9a-f]{36}\".*"));
        assertThat(result.err().lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("samples/05-no-identifier.hl7:1: refused: PID-3: "),
                        line -> assertThat(line).startsWith("samples/07-unmapped-code.hl7:1: warning: PID-8: "),
                        line -> assertThat(line).contains("'LAB@WATTLEPATH' was read as recorded sex"),
                        line -> assertThat(line).isEqualTo("3 records converted, 1 refused, 1 warning; 13 resources."));
    }

    @Test
    void whatIsNotMappedIsCountedInOneLine(@TempDir Path folder) throws IOException {
        var insured = Adt.message("A08", Adt.pid("1", "Lee", "F") + "||||||||M", "IN1|1|GOLD");
        var file =
                Files.writeString(folder.resolve("adt.hl7"), insured + Adt.update("2", "Lee", "IN1|1|GOLD", "ZPD|1"));

        assertThat(convert(file.toString()).err().lines())
                .contains(
                        "Note: not mapped, with the number of messages: IN1 (2), ZPD (1), PID-16 (1) from 'TESTPAS@TEST'.");
    }

    @Test
    void theSameInputGivesTheSameOutputWithOrWithoutValidation() {
        Launcher.Result once = convert(GOOD);

        assertThat(once.exitCode()).isZero();
        assertThat(convert("--no-validate", GOOD, GOOD).out()).isNotEmpty().isEqualTo(once.out());
    }

    @ParameterizedTest
    @CsvSource({"missing.hl7, does not exist", "--pid8=birth, is not one of recorded", "--source=nobody, has no file"})
    void wrongUsageIsOneSentence(String argument, String cause) {
        Launcher.Result result = convert(argument, GOOD);

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains(cause).hasLineCount(1);
    }

    private static Launcher.Result convert(String... arguments) {
        return Launcher.run(
                Map.of(),
                Stream.concat(Stream.of("convert"), Stream.of(arguments)).toArray(String[]::new));
    }
}
