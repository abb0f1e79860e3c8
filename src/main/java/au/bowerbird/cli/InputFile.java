package au.bowerbird.cli;

import au.bowerbird.settings.SetupException;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file that a command was given. Readers look at it more than once, so a pipe is copied. */
record InputFile(Path seekable, boolean isCopy) implements Closeable {
    static void requireReadable(Path file) {
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new SetupException(file
                    + (Files.isDirectory(file)
                            ? " is a folder: name the files in it."
                            : " does not exist, or cannot be read."));
        }
    }

    static InputFile of(Path file) throws IOException {
        if (Files.isRegularFile(file)) {
            return new InputFile(file, false);
        }
        InputFile copy = new InputFile(Files.createTempFile("bowerbird", null), true);
        try (OutputStream out = Files.newOutputStream(copy.seekable)) {
            Files.copy(file, out);
        } catch (IOException e) {
            copy.close();
            throw e;
        }
        return copy;
    }

    @Override
    public void close() throws IOException {
        if (isCopy) {
            Files.delete(seekable);
        }
    }
}
