package au.bowerbird.security;

import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Something read from files, and read again once they change. */
public final class Reloading<T> implements Supplier<T> {
    private final List<Path> files;
    private final Supplier<T> reader;
    private final BiFunction<T, SetupException, T> fallback;
    private List<String> versions;
    private T value;

    /**
     * Throws {@link SetupException} if the first reading fails.
     *
     * @param fallback gives the value to use when a later one fails, from the value before and the failure
     */
    public Reloading(List<Path> files, Supplier<T> reader, BiFunction<T, SetupException, T> fallback) {
        this.files = files;
        this.reader = reader;
        this.fallback = fallback;
        versions = versions(files);
        value = reader.get();
    }

    @Override
    public synchronized T get() {
        var now = versions(files);
        if (!now.equals(versions)) {
            versions = now;
            try {
                value = reader.get();
            } catch (SetupException e) {
                value = fallback.apply(value, e);
            }
        }
        return value;
    }

    private static List<String> versions(List<Path> files) {
        return files.stream().map(Reloading::version).toList();
    }

    private static String version(Path file) {
        try {
            var attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size() + " "
                    + Files.isReadable(file);
        } catch (IOException e) {
            return "missing";
        }
    }
}
