package au.bowerbird.service;

import au.bowerbird.journal.Journal;
import au.bowerbird.security.access.HttpAccess;
import au.bowerbird.security.access.MllpAccess;
import au.bowerbird.security.credentials.FhirSecurity;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.validation.Validator;
import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Objects;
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
                Setting.ROUTES_DIR.name(), settings.get(Setting.ROUTES_DIR).toString());
        Quarkus.run(Service.class, Service::exit);
    }

    private static Foundation open(Settings settings) {
        settings.get(Setting.FHIR_URL);
        var clock = Clock.system(ZoneId.systemDefault());
        var fhirSecurity = new FhirSecurity(settings, clock);
        var httpAccess = new HttpAccess(settings);
        var mllpAccess = new MllpAccess(settings);
        var routes = settings.get(Setting.ROUTES_DIR);
        if (!Files.isDirectory(routes)) {
            throw new SetupException("there is no routes folder at " + routes + ": check BOWERBIRD_ROUTES_DIR.");
        }
        var mappings = new CurrentMappings(settings);
        var validator = validator(settings);
        return new Foundation(
                settings,
                fhirSecurity,
                httpAccess,
                mllpAccess,
                mappings,
                validator,
                new Journal(settings, clock),
                clock);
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
        Quarkus.waitForExit();
        return 0;
    }

    private static Validator validator(Settings settings) {
        try {
            return Validator.load(new Validator.Options(
                    settings.find(Setting.PACKAGES_DIR).orElse(null),
                    settings.get(Setting.FAST_PATH),
                    settings.get(Setting.RECHECK_ONE_IN)));
        } catch (IllegalArgumentException e) {
            throw new SetupException(String.valueOf(e.getMessage()), e);
        }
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
