package au.bowerbird.settings;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A password or token: the value as written, or with {@code file:PATH} the content of that file. It never prints. */
public final class Secret {
    private static final String FILE = "file:";

    private final String written;
    private final Path base;

    public Secret(String written) {
        this(written, Path.of(""));
    }

    private Secret(String written, Path base) {
        this.written = written;
        this.base = base;
    }

    Secret relativeTo(Path folder) {
        return new Secret(written, folder);
    }

    /** Reads a file anew each time, so that it can be rotated. Throws {@link SetupException} if that fails. */
    public String reveal() {
        var file = file().orElse(null);
        if (file == null) {
            return written;
        }
        try {
            var content = Files.readString(file).strip();
            if (content.isEmpty()) {
                throw new SetupException("the secret file " + file + " is empty.");
            }
            return content;
        } catch (IOException e) {
            throw new SetupException("the secret file " + file + " cannot be read as text.", e);
        }
    }

    Optional<Path> file() {
        return written.startsWith(FILE)
                ? Optional.of(base.resolve(written.substring(FILE.length())).normalize())
                : Optional.empty();
    }

    @Override
    public String toString() {
        return "(secret)";
    }
}
