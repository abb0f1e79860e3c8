package au.bowerbird.service;

import au.bowerbird.journal.Journal;
import au.bowerbird.journal.backup.Restore;
import au.bowerbird.security.access.HttpAccess;
import au.bowerbird.security.access.MllpAccess;
import au.bowerbird.security.credentials.FhirSecurity;
import au.bowerbird.security.users.UsersFile;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.validation.Validator;
import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.eclipse.microprofile.config.ConfigProvider;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Checks and opens whatever an operator can get wrong, so that each fault is one sentence, and then starts Quarkus. */
public final class Service implements QuarkusApplication {
    /** What is ready before Quarkus starts. */
    record Foundation(
            Settings settings,
            FhirSecurity fhirSecurity,
            HttpAccess httpAccess,
            MllpAccess mllpAccess,
            CurrentMappings mappings,
            Validator validator,
            Journal journal,
            Clock clock) {}

    private static volatile @Nullable Foundation foundation;

    /** Runs until the process is told to stop. Throws {@link SetupException} if it cannot start. */
    public static void run(Settings settings) {
        var opened = open(settings);
        requireFree(settings, Setting.MLLP_HOST, Setting.MLLP_PORT);
        requireFree(settings, Setting.HTTP_HOST, Setting.HTTP_PORT);
        foundation = opened;
        opened.httpAccess().quarkusSettings().forEach(System::setProperty);
        // The routes need the folders as they were resolved, not as they were written.
        System.setProperty(
                Setting.DATA_DIR.name(), settings.get(Setting.DATA_DIR).toString());
        System.setProperty(
                Setting.ROUTES_DIR.name(),
                withoutLinks(settings.get(Setting.ROUTES_DIR)).toString());
        useOwnScratch(settings.get(Setting.DATA_DIR).resolve("tmp"));
        Quarkus.run(Service.class, Service::exit);
    }

    /** Camel finds no routes in a folder that is a symbolic link. */
    private static Path withoutLinks(Path routes) {
        try {
            return routes.toRealPath();
        } catch (IOException e) {
            throw new SetupException("cannot open the routes folder at " + routes + ": check BOWERBIRD_ROUTES_DIR.");
        }
    }

    private static Foundation open(Settings settings) {
        settings.get(Setting.FHIR_URL);
        var clock = Clock.system(ZoneId.systemDefault());
        var fhirSecurity = new FhirSecurity(settings, clock);
        Restore.unpackInPlace(settings);
        var httpAccess = new HttpAccess(settings);
        var mllpAccess = new MllpAccess(settings);
        var routes = settings.get(Setting.ROUTES_DIR);
        if (!Files.isDirectory(routes)) {
            throw new SetupException("there is no routes folder at " + routes + ": check BOWERBIRD_ROUTES_DIR.");
        }
        var mappings = new CurrentMappings(settings);
        var validator = settings.validator(settings.get(Setting.RECHECK_ONE_IN));
        return new Foundation(
                settings,
                fhirSecurity,
                httpAccess,
                mllpAccess,
                mappings,
                validator,
                guarded(new Journal(settings, clock), httpAccess, settings),
                clock);
    }

    /** A users file that has gone missing, as in a move or a restore, must not open the service to everyone. */
    private static Journal guarded(Journal journal, HttpAccess access, Settings settings) {
        if (!access.isOpen()) {
            journal.noteLogins();
        } else if (journal.hasHadLogins() && !settings.get(Setting.WITHOUT_LOGINS)) {
            journal.close();
            throw new SetupException("this journal has run with log-ins, but there is no users file at "
                    + UsersFile.of(settings).path()
                    + " and no OIDC: add a user with `bowerbird user NAME --role operator`, or set "
                    + Setting.WITHOUT_LOGINS.variable() + "=true.");
        }
        return journal;
    }

    /** By default Quarkus uses fixed names in the system's temporary folder, which another account may own. */
    private static void useOwnScratch(Path scratch) {
        var dayAgo = System.currentTimeMillis() - Duration.ofDays(1).toMillis();
        Stream.of(Objects.requireNonNullElse(scratch.toFile().listFiles(), new File[0]))
                .filter(leftByAKill -> leftByAKill.lastModified() < dayAgo)
                .forEach(FileUtils::deleteQuietly);
        System.getProperties()
                .putIfAbsent("vertx.cacheDirBase", scratch.resolve("vertx").toString());
        System.getProperties()
                .putIfAbsent("bowerbird-uploads", scratch.resolve("uploads").toString());
    }

    /** In dev mode and in tests, Quarkus starts first, and its configuration gives the settings. */
    static Foundation foundation() {
        return Objects.requireNonNullElseGet(foundation, () -> open(Settings.from(ConfigProvider.getConfig())));
    }

    @Override
    public int run(String... args) {
        var settings = foundation().settings();
        if (Arc.container().instance(SiteRoutes.class).get().areOlder()) {
            Logger.getLogger(Service.class)
                    .warn(
                            "The routes in " + settings.get(Setting.ROUTES_DIR)
                                    + " are an earlier release's. They work, but deliver with one worker: newer ones are in this release's routes/.");
        }
        Logger.getLogger(Service.class)
                .infof(
                        "Bowerbird is ready: MLLP on %s:%d, HTTP on %s:%d, delivering to %s",
                        settings.get(Setting.MLLP_HOST),
                        settings.get(Setting.MLLP_PORT),
                        settings.get(Setting.HTTP_HOST),
                        settings.get(Setting.HTTP_PORT),
                        settings.get(Setting.FHIR_URL));
        if (foundation().journal().queue().pausedByRestore()) {
            Logger.getLogger(Service.class)
                    .warn("This journal was restored from a backup, so delivery is paused until someone resumes it");
        }
        Quarkus.waitForExit();
        return 0;
    }

    private static void exit(int code, @Nullable Throwable failure) {
        if (failure != null) {
            throw new SetupException(
                    "the service cannot start: "
                            + StartFailure.explain(
                                    failure, foundation().settings().get(Setting.ROUTES_DIR)),
                    failure);
        }
    }

    private static void requireFree(Settings settings, Setting<String> host, Setting<Integer> port) {
        var address = new InetSocketAddress(settings.get(host), settings.get(port));
        try (var socket = new ServerSocket()) {
            socket.bind(address);
        } catch (IOException e) {
            throw new SetupException(
                    "cannot listen on %s:%d (%s): free that port, or change %s or %s."
                            .formatted(
                                    settings.get(host),
                                    settings.get(port),
                                    e.getMessage(),
                                    port.variable(),
                                    host.variable()),
                    e);
        }
    }
}
