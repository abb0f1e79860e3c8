package au.bowerbird.cli;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Launcher;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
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
                .hasSize(11)
                .allMatch(line -> line.matches("\\{\"resourceType\":\"\\w+\",\"id\":\"[-0-9a-f]{36}\".*"));
        assertThat(result.err().lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith("samples/05-no-identifier.hl7:1: refused: PID-3: "),
                        line -> assertThat(line).startsWith("samples/07-unmapped-code.hl7:1: warning: PID-8: "),
                        line -> assertThat(line).contains("'LAB@WATTLEPATH' was read as recorded sex"),
                        line -> assertThat(line).isEqualTo("3 records converted, 1 refused, 1 warning; 11 resources."));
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
