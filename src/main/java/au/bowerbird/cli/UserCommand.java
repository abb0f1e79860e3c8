package au.bowerbird.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.security.users.User;
import au.bowerbird.security.users.UsersFile;
import au.bowerbird.settings.InstalledService;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.SetupException;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "user",
        header = "Adds a user of the API and console, or changes one.",
        description = "Asks for the password, or reads one line from standard input, and keeps only its hash.")
final class UserCommand implements Runnable {
    @Parameters(paramLabel = "NAME", description = "The name to log in with.")
    private String name = "";

    @Option(
            names = "--role",
            required = true,
            split = ",",
            paramLabel = "ROLE",
            description = "sender, viewer or operator.")
    private List<String> roles = List.of();

    @Override
    public void run() {
        var settings = InstalledService.settings();
        var file = UsersFile.of(settings);
        var data = settings.get(Setting.DATA_DIR);
        boolean isUnused = !Files.exists(data.resolve("inbox")) && !settings.anySet(Setting.USERS_FILE);
        boolean first = !Files.exists(file.path());
        try {
            file.put(User.withPassword(name, password(), roles));
        } catch (IllegalArgumentException e) {
            throw new SetupException(e.getMessage() + ".", e);
        }
        System.out.println("Saved " + name + " in " + file.path() + "."
                + (first ? " From its next start, the service asks everyone to log in." : ""));
        if (isUnused) {
            System.out.println("No service has yet run with the data folder " + data
                    + ". If yours has another, it stays open: set BOWERBIRD_DATA_DIR and run this again.");
        }
    }

    @SuppressWarnings("SystemConsoleNull") // on Java 17 it is null without a terminal
    private String password() {
        var terminal = System.console();
        if (terminal == null) {
            return new BufferedReader(new InputStreamReader(System.in, UTF_8))
                    .lines()
                    .findFirst()
                    .orElse("");
        }
        var typed = terminal.readPassword("Password for %s: ", name);
        if (typed == null || !Arrays.equals(typed, terminal.readPassword("Again: "))) {
            throw new SetupException("the two passwords differ.");
        }
        return new String(typed);
    }
}
