package au.bowerbird.harness;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;

/** Programs that some tests need, and that .ci/run installs. */
public final class Tools {
    private Tools() {}

    /** Without it the test is skipped, except in CI, where it fails. */
    public static Path require(String program) {
        var found = Splitter.on(File.pathSeparator)
                .splitToStream(System.getenv("PATH"))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
        var missing = program + " is not on the PATH: .ci/run installs it";
        assumeTrue(found.isPresent() || System.getenv("CI") != null, missing);
        return found.orElseThrow(() -> new AssertionError(missing));
    }
}
