package au.bowerbird.journal;

import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** The folder for the SQLite journal and other patient data. */
final class DataFolder {
    private final Path path;
    private final long minFree;

    /** Makes a new or empty folder private to its owner. One that is in use keeps what its owner chose. */
    DataFolder(Path path, long minFree) {
        this.path = path;
        this.minFree = minFree;
        try (var files = Files.list(Files.createDirectories(path))) {
            if (files.findAny().isEmpty()) {
                restrict(path, "rwx------");
            }
        } catch (IOException e) {
            throw new SetupException(
                    "the data folder " + path + " cannot be made or read: check BOWERBIRD_DATA_DIR and its owner.", e);
        }
    }

    /** Creates the file if need be, readable by its owner alone. */
    static Path privateFile(Path file) throws IOException {
        if (!Files.exists(file)) {
            restrict(Files.createFile(file), "rw-------");
        }
        return file;
    }

    private static void restrict(Path path, String permissions) throws IOException {
        // A mounted volume may belong to someone else, who then decides.
        boolean ours = Files.getOwner(path).getName().equals(System.getProperty("user.name"));
        if (ours && path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
    }

    long freeBytes() {
        return path.toFile().getUsableSpace();
    }

    /** Intake stops short of a full disk, which leaves delivery the room to finish what was acknowledged. */
    void requireRoom() {
        if (freeBytes() < minFree) {
            throw new JournalException("the journal's disk has less than " + (minFree >> 20) + " MB free");
        }
    }
}
