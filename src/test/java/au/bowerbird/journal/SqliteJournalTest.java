package au.bowerbird.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SqliteJournalTest extends WorkersContract {
    @Override
    Map<String, String> database() {
        return Map.of();
    }

    @Test
    void theDataFolderIsPrivateToItsOwner() throws IOException {
        assertThat(Files.getPosixFilePermissions(home.resolve("data")))
                .isEqualTo(PosixFilePermissions.fromString("rwx------"));
        assertThat(Files.getPosixFilePermissions(home.resolve("data/journal.db-wal")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aBackupOfARunningJournalRestoresItAsItWas() throws IOException {
        long before = add(Lane.LIVE, "A");
        Backup.write(settings(), home.resolve("copy.db"));
        add(Lane.LIVE, "B");

        var restored = Files.createDirectory(home.resolve("restored"));
        Files.copy(home.resolve("copy.db"), restored.resolve("journal.db"));
        environment.put("BOWERBIRD_DATA_DIR", restored.toString());
        reopen(0);

        assertThat(next(10)).containsExactly(before);
    }

    @Test
    void aBackupNeverOverwritesAFile() throws IOException {
        var existing = Files.writeString(home.resolve("copy.db"), "precious");

        assertThatThrownBy(() -> Backup.write(settings(), existing)).hasMessageContaining("already exists");
        assertThat(existing).hasContent("precious");
    }

    @Test
    void aFileThatIsNoJournalStopsTheStart() throws IOException {
        var file = Files.writeString(home.resolve("notes.txt"), "not a database, though long enough to have a header");
        environment.put("BOWERBIRD_DATABASE_URL", "jdbc:sqlite:" + file);

        assertThatThrownBy(() -> open(0)).isInstanceOf(SetupException.class).hasMessageContaining("notes.txt");
    }
}
