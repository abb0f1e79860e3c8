package au.bowerbird.monitor;

import au.bowerbird.service.CurrentMappings;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.source.MappingException;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Puts edits to the mapping files in force, unless they are broken. */
@Singleton
@Named("mappingWatch")
public class MappingWatch {
    private static final Logger LOG = Logger.getLogger(MappingWatch.class);

    private final CurrentMappings mappings;
    private final Path folder;
    private Map<Path, Integer> lastSeen = Map.of();
    private Map<Path, Integer> lastTried = Map.of();
    private volatile @Nullable String fault;

    MappingWatch(CurrentMappings mappings, Settings settings) {
        this.mappings = mappings;
        this.folder = settings.get(Setting.MAPPINGS_DIR);
    }

    /** Why the files on disk are not in force, as file:line: cause. */
    public Optional<String> fault() {
        return Optional.ofNullable(fault);
    }

    /** Waits to see the same files twice, since a half-written file may be valid and mean something else. */
    public synchronized void reloadIfSettled() {
        var seen = contents();
        if (seen.equals(lastSeen) && !seen.equals(lastTried)) {
            reload();
        }
        lastSeen = seen;
    }

    /** Returns the fault, if the old mappings stay. */
    public synchronized Optional<String> reload() {
        var seen = contents();
        boolean edited = !lastTried.isEmpty() && !seen.equals(lastTried);
        lastTried = seen;
        try {
            mappings.reload();
            fault = null;
            if (edited) {
                LOG.info("Reloaded the mappings");
            }
        } catch (MappingException e) {
            fault = e.getMessage();
            LOG.warnf("Kept the old mappings: %s", e.getMessage());
        }
        return fault();
    }

    /** Hashes, and not times: the files are small, and a mounted or copied folder may keep old times. */
    private Map<Path, Integer> contents() {
        var hashes = new HashMap<Path, Integer>();
        try (var paths = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
            for (var file :
                    paths.filter(path -> path.toString().matches(".*\\.ya?ml")).toList()) {
                hashes.put(
                        file,
                        Files.isReadable(file) && Files.isRegularFile(file)
                                ? Arrays.hashCode(Files.readAllBytes(file))
                                : 0);
            }
        } catch (IOException | UncheckedIOException e) {
            return Map.of(folder, 0); // loading says what is wrong
        }
        return hashes;
    }
}
