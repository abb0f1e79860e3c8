package au.bowerbird.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.file.PathUtils;

/** Mapping folders, extracts and archives for the tests of files. */
public final class Site {
    public static final String HEADER = "MRN,Surname,Given Name,DOB,Sex at Birth\n";

    private Site() {}

    /** The shipped mappings, with these source files added. */
    public static Path mappings(Path folder, Map<String, String> sources) {
        try {
            PathUtils.copyDirectory(Path.of("mappings"), Files.createDirectories(folder));
            for (var source : sources.entrySet()) {
                Files.writeString(folder.resolve("sources/" + source.getKey() + ".yaml"), source.getValue());
            }
            return folder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String row(String number) {
        return number + ",Hale,Sam,02/01/1980,F\n";
    }

    static String extract(String prefix, int rows) {
        return HEADER + IntStream.range(0, rows).mapToObj(i -> row(prefix + i)).collect(Collectors.joining());
    }

    /** The files of this name in one source's folder of the archive, or of another stage. */
    static List<Path> find(Path sourceFolder, String name) {
        var takes = sourceFolder.toFile().listFiles();
        return takes == null
                ? List.of()
                : List.of(takes).stream()
                        .map(take -> take.toPath().resolve(name))
                        .filter(Files::exists)
                        .sorted()
                        .toList();
    }
}
