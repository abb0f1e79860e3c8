package au.bowerbird.cli;

import au.bowerbird.journal.Backup;
import au.bowerbird.settings.Settings;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        header = "Copies the SQLite journal to a new file.",
        description = "The service may be running. To restore, put the copy in an empty data folder as journal.db.")
final class BackupCommand implements Runnable {
    @Parameters(paramLabel = "FILE", description = "The copy to write. It holds patient data.")
    private Path copy = Path.of("");

    @Override
    public void run() {
        Backup.write(Settings.load(), copy);
    }
}
