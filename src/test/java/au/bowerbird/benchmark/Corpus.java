package au.bowerbird.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Public sample messages, which are not part of this project. BENCHMARK_CORPUS names their folder. */
final class Corpus {
    static final String MISSING =
            "Skipped, since it needs the corpus of public messages: set BENCHMARK_CORPUS to its folder";

    private Corpus() {}

    /** None if there is no corpus. */
    static List<Path> files(String folder, String name) throws IOException {
        Path root = Path.of(System.getenv().getOrDefault("BENCHMARK_CORPUS", "../shared/corpus"), "hl7", folder);
        if (!Files.isDirectory(root)) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(root)) {
            return all.filter(file -> Files.isRegularFile(file)
                            && file.getFileName().toString().matches(name))
                    .sorted()
                    .toList();
        }
    }
}
