package au.bowerbird.journal.backup;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.source.MappingException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jdbi.v3.core.Handle;

/** The files in a backup. Each is named by the setting or source that says where it belongs, so that it can be put back on another machine. */
@Internal
public final class SiteFiles implements Closeable {
    static final String TABLE = "backup_file";
    static final String PROPERTIES = "properties";
    static final String DATA = Setting.DATA_DIR.name();
    static final String OF_A_SOURCE = "sftp ";
    private static final String UNREADABLE = ", which this account may not read.";
    private static final int PART = 4 << 20;

    /** @param path within that setting's folder, or empty if the setting names the file itself */
    record Name(String place, String path) {}

    private final Settings settings;
    private final Consumer<String> leftOut;
    private final Map<Name, InputStream> claimed = new LinkedHashMap<>();

    /** Opens the files that are being read, since one may be archived after the journal is copied with only half of it. */
    public SiteFiles(Settings settings, Consumer<String> leftOut) throws IOException {
        this.leftOut = leftOut;
        this.settings = settings;
        var data = settings.get(Setting.DATA_DIR);
        for (var file : filesIn(data.resolve("taking"))) {
            var name = new Name(DATA, data.relativize(file).toString());
            open(file).ifPresent(content -> claimed.put(name, content));
        }
    }

    static Map<String, Path> places(Settings settings) {
        var places = new LinkedHashMap<>(settings.paths());
        places.putIfAbsent(
                Setting.USERS_FILE.name(), settings.get(Setting.DATA_DIR).resolve("users"));
        places.put(PROPERTIES, settings.file());
        return places;
    }

    /** The key and password files that the sources name. Throws {@link MappingException} if the mappings cannot be read. */
    static Map<String, Path> placesOfSources(Settings settings) {
        var places = new LinkedHashMap<String, Path>();
        for (var source : settings.mappings(null).sources()) {
            var sftp = source.fileSettings().sftp();
            if (sftp != null) {
                Map.of("key-file", sftp.keyFile(), "password-file", sftp.passwordFile())
                        .forEach((key, file) -> {
                            if (!file.isEmpty()) {
                                places.put(
                                        OF_A_SOURCE + key + " of " + source.name(),
                                        settings.home().resolve(file).normalize());
                            }
                        });
            }
        }
        return places;
    }

    public static boolean hasTable(Handle sqlite, String table) {
        return sqlite.select("SELECT name FROM sqlite_master WHERE name = ?", table)
                .mapTo(String.class)
                .findOne()
                .isPresent();
    }

    public void pack(Handle backup) throws IOException {
        backup.execute("DROP TABLE IF EXISTS " + TABLE);
        backup.execute("CREATE TABLE " + TABLE
                + " (place TEXT, path TEXT, part INTEGER, content BLOB, PRIMARY KEY (place, path, part))");
        for (var file : claimed.entrySet()) {
            pack(backup, file.getKey(), file.getValue());
        }
        var places = places(settings);
        try {
            places.putAll(placesOfSources(settings));
        } catch (MappingException e) {
            leftOut.accept("any SFTP key or password file, since the mappings cannot be read: " + e.getMessage());
        }
        for (var place : places.entrySet()) {
            var root = place.getValue();
            for (var part : place.getKey().equals(DATA)
                    ? Stream.of("inbox", "archive", "rejected", "unseen")
                            .map(root::resolve)
                            .toList()
                    : List.of(root)) {
                for (var file : filesIn(part)) {
                    try (var content = open(file).orElse(null)) {
                        if (content != null) {
                            pack(
                                    backup,
                                    new Name(
                                            place.getKey(),
                                            root.relativize(file).toString()),
                                    content);
                        }
                    }
                }
            }
        }
    }

    /** An earlier release's backup has no files. */
    static List<Name> namesIn(Handle backup) {
        return !hasTable(backup, TABLE)
                ? List.of()
                : backup.select("SELECT place, path FROM " + TABLE + " WHERE part = 0 ORDER BY place, path")
                        .map((row, context) -> new Name(row.getString(1), row.getString(2)))
                        .list();
    }

    static void unpack(Handle backup, Name name, OutputStream out) throws IOException {
        backup.select(
                        "SELECT content FROM " + TABLE + " WHERE place = ? AND path = ? ORDER BY part",
                        name.place(),
                        name.path())
                .mapTo(byte[].class)
                .useIterator(parts -> {
                    while (parts.hasNext()) {
                        out.write(requireNonNullElse(parts.next(), new byte[0]));
                    }
                });
    }

    @Override
    public void close() {
        claimed.values().forEach(IOUtils::closeQuietly);
    }

    private static void pack(Handle backup, Name name, InputStream content) throws IOException {
        var bytes = content.readNBytes(PART);
        for (int part = 0; part == 0 || bytes.length > 0; part++, bytes = content.readNBytes(PART)) {
            backup.execute("INSERT INTO " + TABLE + " VALUES (?, ?, ?, ?)", name.place(), name.path(), part, bytes);
        }
    }

    /** Opens a file. The result is empty if the service has moved the file meanwhile, or if it may not be read. */
    private Optional<InputStream> open(Path file) throws IOException {
        try {
            return Optional.of(Files.newInputStream(file));
        } catch (NoSuchFileException moved) {
            return Optional.empty();
        } catch (AccessDeniedException e) {
            leftOut.accept(file + UNREADABLE);
            return Optional.empty();
        }
    }

    /** A link in the inbox is never taken, so it is not followed here. Hidden folders are scratch space, or a mount's own. */
    private List<Path> filesIn(Path place) throws IOException {
        if (!Files.isDirectory(place)) {
            return Files.notExists(place) ? List.of() : List.of(place);
        }
        boolean isData = place.startsWith(settings.get(Setting.DATA_DIR).resolve("inbox"));
        var files = new ArrayList<Path>();
        try (var paths = Files.list(place)) {
            for (var path : paths.sorted().toList()) {
                boolean isFolder = Files.isDirectory(path);
                if (isFolder
                        ? !path.getFileName().toString().startsWith(".")
                        : Files.isRegularFile(path) && !(isData && Files.isSymbolicLink(path))) {
                    files.addAll(filesIn(path));
                }
            }
        } catch (NoSuchFileException moved) {
            return List.of();
        } catch (AccessDeniedException e) {
            leftOut.accept(place + UNREADABLE);
        }
        return files;
    }
}
