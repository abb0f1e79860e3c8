package au.bowerbird.cli;

import au.bowerbird.settings.SetupException;
import au.bowerbird.source.MappingException;
import java.util.List;
import java.util.logging.LogManager;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The {@code bowerbird} command. */
@Command(
        name = "bowerbird",
        description = "Carries HL7 v2 messages and CSV extracts to a FHIR server, as validated AU Core resources.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            DemoCommand.class,
            ServeCommand.class,
            ConvertCommand.class,
            InspectCommand.class,
            SendCommand.class,
            CheckServerCommand.class,
            UserCommand.class,
            BackupCommand.class,
            RestoreCommand.class
        })
public final class Main {
    /** EX_TEMPFAIL, after which systemd starts the service again. */
    private static final int TRY_AGAIN = 75;

    private Main() {}

    public static void main(String[] args) {
        if (List.of(args).indexOf("serve") == 0) {
            logThroughQuarkus();
        } else {
            silenceLibraries();
        }
        System.exit(new CommandLine(new Main())
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler(Main::explain)
                .execute(args));
    }

    private static int explain(Exception failure, CommandLine command, CommandLine.ParseResult parsed)
            throws Exception {
        if (!(failure instanceof SetupException || failure instanceof MappingException)) {
            throw failure;
        }
        command.getErr().println("bowerbird: " + failure.getMessage());
        return failure instanceof SetupException setup && setup.isPassing() ? TRY_AGAIN : ExitCode.USAGE;
    }

    private static void logThroughQuarkus() {
        System.setProperty("java.util.logging.manager", "org.jboss.logmanager.LogManager");
        System.setProperty(
                "logging.initial-configurator.min-level", "800"); // INFO, or libraries trace until Quarkus is up
    }

    /** A command's own output is all that reaches stdout and stderr. */
    private static void silenceLibraries() {
        System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
        System.setProperty("slf4j.internal.verbosity", "ERROR");
        System.setProperty("org.jboss.logging.provider", "jdk");
        LogManager.getLogManager().reset();
    }

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Bowerbird " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}
