package au.bowerbird.cli;

import au.bowerbird.journal.Backup;
import au.bowerbird.settings.InstalledService;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        header = "Writes the journal, users, settings, mappings, routes and files to one new file.",
        description = "The service may be running. `bowerbird restore` puts it all back.")
final class BackupCommand implements Runnable {
    @Parameters(paramLabel = "FILE", description = "The backup to write. It holds patient data and secrets.")
    private Path copy = Path.of("");

    @Override
    public void run() {
        Backup.write(
                InstalledService.settings(), copy, lack -> System.err.println("bowerbird: the backup lacks " + lack));
    }
}
