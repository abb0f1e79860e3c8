package au.bowerbird.benchmark;

import static au.bowerbird.harness.Gateway.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The waits of a person at a terminal: each is the median of three runs through the launcher. */
final class Starting {
    private static final String SAMPLE = "samples/02-trans-patient.hl7";

    private Starting() {}

    static void measure() throws Exception {
        Benchmark.progress("converting once, which leaves the class archive behind");
        convert("convert", SAMPLE);
        patiently().until(Starting::hasArchive);
        Benchmark.time("convert one message", medianOf(() -> convert("convert", SAMPLE)), 2);
        Benchmark.time(
                "start to the first ACK",
                medianOf(() -> {
                    try (Gateway gateway = Service.withNoServer().start()) {
                        Service.send(gateway.mllpPort(), 1, List.of(new Traffic(6).registration()));
                    }
                }),
                10);
    }

    private static boolean hasArchive() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("target/quarkus-app"))) {
            return files.anyMatch(
                    file -> file.toString().endsWith(".jsa") && file.toFile().length() > 0);
        }
    }

    private static void convert(String... arguments) {
        assertThat(Launcher.run(Map.of("JAVA_OPTS", ""), arguments).exitCode()).isZero();
    }

    private static double medianOf(Benchmark.Work work) throws Exception {
        return Benchmark.median(List.of(Benchmark.seconds(work), Benchmark.seconds(work), Benchmark.seconds(work)));
    }
}
