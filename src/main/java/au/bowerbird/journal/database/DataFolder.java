package au.bowerbird.journal.database;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jboss.logging.Logger;

/** The folder for the SQLite journal and other patient data. */
@Internal
public final class DataFolder {
    private static final Logger LOG = Logger.getLogger(DataFolder.class);

    /** What an operator may put there before the first start. */
    private static final Set<String> PREPARED = Set.of("inbox", "users");

    private static final String PASSABLE = "rwx--x---";

    private final Path path;
    private final long minFree;

    /** Makes a new folder private to its owner. One that is in use keeps what its owner chose. */
    public DataFolder(Path path, long minFree) {
        this.path = path;
        this.minFree = minFree;
        try (var files = Files.list(Files.createDirectories(path))) {
            if (files.allMatch(file -> PREPARED.contains(String.valueOf(file.getFileName())))) {
                // Its group may have been let through to the inbox.
                restrict(
                        path,
                        isPosix(path)
                                        && Files.getPosixFilePermissions(path)
                                                .equals(PosixFilePermissions.fromString(PASSABLE))
                                ? PASSABLE
                                : "rwx------");
            }
            if (isPosix(path) && Files.getPosixFilePermissions(path).contains(PosixFilePermission.OTHERS_EXECUTE)) {
                LOG.warnf("Every account on this machine can look in the data folder: run chmod o= %s", path);
            }
        } catch (IOException e) {
            throw new SetupException(
                    "the data folder " + path + " cannot be made or read: check BOWERBIRD_DATA_DIR and its owner.", e);
        }
    }

    /** Creates the file if need be, readable by its owner alone. */
    public static Path privateFile(Path file) throws IOException {
        if (!Files.exists(file)) {
            restrict(Files.createFile(file), "rw-------");
        }
        return file;
    }

    public static void restrict(Path path, String permissions) throws IOException {
        // A mounted volume may belong to someone else, who then decides.
        boolean ours = Files.getOwner(path).getName().equals(System.getProperty("user.name"));
        if (ours && isPosix(path)) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    public long freeBytes() {
        return path.toFile().getUsableSpace();
    }

    /** Intake stops short of a full disk, which leaves delivery the room to finish what was acknowledged. */
    public void requireRoom() {
        if (freeBytes() < minFree) {
            throw new JournalException("the journal's disk has less than " + (minFree >> 20) + " MB free");
        }
    }
}
