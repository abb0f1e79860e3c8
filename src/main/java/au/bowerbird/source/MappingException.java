package au.bowerbird.source;

import java.nio.file.Path;

/** A mapping file that cannot be used. The message is {@code file:line: cause}. */
public final class MappingException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MappingException(Path file, int line, String cause) {
        super(file + ":" + line + ": " + cause);
    }
}
