package au.bowerbird.cli;

import au.bowerbird.journal.backup.Restore;
import au.bowerbird.settings.InstalledService;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        header = "Puts a backup back, with delivery paused.",
        description = "Stop the service first. A journal on PostgreSQL needs an empty database.")
final class RestoreCommand implements Runnable {
    @Parameters(paramLabel = "FILE", description = "What `bowerbird backup` wrote.")
    private Path backup = Path.of("");

    @Option(names = "--replace", description = "Sets aside a SQLite journal that is already there.")
    private boolean replace;

    @Override
    public void run() {
        Restore.from(backup, InstalledService::settings, replace, System.out::println);
    }
}
