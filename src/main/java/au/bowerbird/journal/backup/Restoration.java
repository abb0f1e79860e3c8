package au.bowerbird.journal.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.DataFolder;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.Mark;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Notices that a journal has been put back from a backup, by whatever means, and makes that safe. */
@Internal
public final class Restoration {
    /** No journal takes records faster than this, so the one that was lost cannot have reached the ids that come next. */
    private static final long IDS_PER_MILLISECOND = 10;

    private static final long LEAST_SKIP = 1000;
    private static final long SKIP_WITH_NO_TIME = 1_000_000_000;
    /** In SQLite's header, this byte is 2 once a file has been used with a write-ahead log. A backup never has. */
    private static final int WRITE_VERSION_AT = 18;

    private Restoration() {}

    public static Database open(Settings settings, Clock clock) {
        var file = Database.sqliteFile(settings);
        // Opening the journal changes its header, so a note outlasts a crash before the work is done.
        var note = file.map(journal -> Path.of(journal + ".restored"));
        try {
            if (file.isPresent() && isABackup(file.get())) {
                DataFolder.privateFile(note.orElseThrow());
            }
            var database = new Database(settings);
            if (database.shared() || note.filter(Files::exists).isPresent()) {
                database.change(handle -> {
                    if (!database.shared() || isADump(handle)) {
                        makeSafe(handle, database.shared(), clock);
                    }
                });
            }
            if (note.isPresent()) {
                Files.deleteIfExists(note.get());
            }
            return database;
        } catch (IOException e) {
            throw new SetupException("the journal " + file.orElseThrow() + " cannot be opened: " + e, e);
        }
    }

    /** Pauses delivery, and moves on to ids that no Provenance can cite. */
    static void makeSafe(Handle handle, boolean shared, Clock clock) {
        long knownUntil = Mark.BACKUP.in(handle).orElseGet(() -> handle.select(
                        "SELECT COALESCE(MAX(heard_at), 0) FROM tally")
                .mapTo(Long.class)
                .one());
        long skip = knownUntil == 0
                ? SKIP_WITH_NO_TIME
                : LEAST_SKIP + IDS_PER_MILLISECOND * Math.max(0, clock.millis() - knownUntil);
        Tables.setLastId(handle, shared, "record", Tables.lastId(handle, shared, "record") + skip);
        handle.execute("UPDATE delivery SET paused = TRUE");
        handle.execute("DELETE FROM node");
        handle.execute("DELETE FROM restored");
        handle.execute("INSERT INTO restored SELECT id, replays FROM record WHERE status = 'PENDING'");
        handle.execute("DELETE FROM replay");
        Mark.BACKUP.remove(handle);
        Mark.RESTORED.put(handle, clock.millis());
        Mark.PAUSED_BY_RESTORE.put(handle, 1);
    }

    static boolean isABackup(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (var in = Files.newInputStream(file)) {
            var header = in.readNBytes(WRITE_VERSION_AT + 1);
            return new String(header, ISO_8859_1).startsWith("SQLite format 3") && header[header.length - 1] == 1;
        }
    }

    /**
     * Whether the journal was loaded from a dump. Any table's internal id could recur in a new cluster, except that of
     * a table which is made again after all the others.
     */
    private static boolean isADump(Handle handle) {
        handle.execute("UPDATE delivery SET paused = paused"); // one node at a time
        var known = Mark.TABLE_ID.in(handle);
        if (known.isPresent() && known.equals(witness(handle))) {
            return false;
        }
        handle.execute("DROP TABLE IF EXISTS witness");
        handle.execute("CREATE TABLE witness ()");
        Mark.TABLE_ID.put(handle, witness(handle).orElseThrow());
        return known.isPresent();
    }

    private static Optional<Long> witness(Handle handle) {
        return handle.select("SELECT CAST(CAST(to_regclass('witness') AS OID) AS BIGINT)")
                .mapTo(Long.class)
                .findOne();
    }
}
