package au.bowerbird.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlertRulesTest {
    @ParameterizedTest
    @CsvSource({"check, monitoring/alerts.yaml", "test, monitoring/alerts-test.yaml"})
    void promtoolPassesTheRules(String command, String file) throws IOException, InterruptedException {
        var promtool = new ProcessBuilder(Tools.require("promtool").toString(), command, "rules", file)
                .redirectErrorStream(true)
                .start();

        var output = new String(promtool.getInputStream().readAllBytes(), UTF_8);

        assertThat(promtool.waitFor()).as(output).isZero();
    }

    @Test
    void everyProblemHasAnAlertAndEveryAlertIsInTheRunbook() throws IOException {
        var rules = Files.readString(Path.of("monitoring/alerts.yaml"));
        var alerts = Pattern.compile("alert: (\\w+)")
                .matcher(rules)
                .results()
                .map(alert -> "`" + alert.group(1) + "`")
                .toList();

        assertThat(Problem.Kind.values()).allSatisfy(kind -> assertThat(rules).contains("kind=\"" + kind + "\""));
        assertThat(Files.readString(Path.of("docs/operations.md"))).contains(alerts);
    }
}
