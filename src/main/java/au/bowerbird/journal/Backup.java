package au.bowerbird.journal;

import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import org.apache.commons.io.FileUtils;
import org.sqlite.SQLiteConfig;

/** Copies a SQLite journal as it stood at one moment, while the service goes on using it. */
public final class Backup {
    private Backup() {}

    public static void write(Settings settings, Path copy) {
        var journal = Database.sqliteFile(settings)
                .orElseThrow(() -> new SetupException("this journal is on PostgreSQL: back it up with pg_dump."));
        if (!Files.exists(journal)) {
            throw new SetupException("there is no journal at " + journal + ": check BOWERBIRD_DATA_DIR.");
        }
        if (Files.exists(copy)) {
            throw new SetupException(copy + " already exists: name a new file.");
        }
        try (var connection = new SQLiteConfig().createConnection("jdbc:sqlite:" + journal);
                var vacuum = connection.prepareStatement("VACUUM INTO ?")) {
            vacuum.setString(1, DataFolder.privateFile(copy.toAbsolutePath()).toString());
            vacuum.execute();
            try (var written = FileChannel.open(copy, StandardOpenOption.WRITE)) {
                written.force(true);
            }
        } catch (IOException | SQLException e) {
            FileUtils.deleteQuietly(copy.toFile());
            throw new SetupException(copy + " cannot be written: " + e, e);
        }
    }
}
