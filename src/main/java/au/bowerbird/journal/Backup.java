package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.backup.SiteFiles;
import au.bowerbird.journal.backup.Tables;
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
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jdbi.v3.core.transaction.TransactionIsolationLevel;

/** Writes all that a site needs to one SQLite file: the journal as it stood at one moment, and the site's files. The service may go on. */
public final class Backup {
    private Backup() {}

    public static void write(Settings settings, Path copy) {
        write(settings, copy, lack -> {});
    }

    /** Writes a backup, and tells the listener what it has to leave out, and why. */
    @Internal
    public static void write(Settings settings, Path copy, Consumer<String> leftOut) {
        var journal = Database.sqliteFile(settings);
        if (journal.isPresent() && !Files.exists(journal.get())) {
            throw new SetupException("there is no journal at " + journal.get()
                    + ", or this account cannot see it: check BOWERBIRD_DATA_DIR.");
        }
        if (Files.exists(copy)) {
            throw new SetupException(copy + " already exists: name a new file.");
        }
        var draft = Path.of(copy.toAbsolutePath() + ".part");
        long began = Clock.systemUTC().millis();
        try (var files = new SiteFiles(settings, leftOut)) {
            Files.deleteIfExists(draft);
            DataFolder.privateFile(draft);
            if (journal.isPresent()) {
                try (var source = Database.plain(journal.get())) {
                    source.execute("VACUUM INTO ?", draft.toString());
                }
            } else {
                copyPostgres(settings, draft);
            }
            try (var handle = Database.plain(draft)) {
                handle.execute("PRAGMA journal_mode = DELETE");
                handle.useTransaction(unused -> {
                    files.pack(handle);
                    if (SiteFiles.hasTable(handle, "mark")) {
                        Mark.BACKUP.put(handle, began);
                    }
                });
            }
            Files.move(draft, copy);
        } catch (IOException | JdbiException | JournalException e) {
            throw new SetupException(copy + " cannot be written: " + ExceptionUtils.getRootCauseMessage(e), e);
        } finally {
            Database.deleteFiles(draft);
        }
    }

    /** It does not migrate the journal, which other nodes may be using. */
    private static void copyPostgres(Settings settings, Path draft) {
        try (var target = new Database(settings, Optional.of(draft));
                var source = Database.plainPostgres(settings)) {
            source.useTransaction(
                    TransactionIsolationLevel.REPEATABLE_READ,
                    from -> target.change(to -> {
                        if (!versionOf(from).equals(versionOf(to))) {
                            throw new SetupException(
                                    "the journal on PostgreSQL is another release's: back it up with that release, or with pg_dump.");
                        }
                        Tables.copy(from, to, false);
                    }));
        }
    }

    private static Set<String> versionOf(Handle handle) {
        return handle.select("SELECT version FROM flyway_schema_history WHERE version IS NOT NULL")
                .mapTo(String.class)
                .set();
    }
}
