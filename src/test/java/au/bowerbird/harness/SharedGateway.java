package au.bowerbird.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;

/**
 * One service for all the tests that need no settings of their own, since a start is slow. It reaches the real FHIR
 * server through the proxy. A test leaves the proxy healed and nothing pending, and reads counts as differences.
 */
public final class SharedGateway {
    public static final FhirServer FHIR = FhirServer.shared();
    public static final FaultProxy PROXY = new FaultProxy(FHIR.url());

    /** Where the commented example in routes/hl7.yaml listens. */
    public static final int EXAMPLE_PORT = Launcher.freePort();

    public static final Gateway GATEWAY = new Gateway(PROXY.url())
            .with("BOWERBIRD_PID8", "sex-at-birth")
            .with("BOWERBIRD_ROUTES_DIR", routesWithTheExampleOn().toString())
            .with("BOWERBIRD_FHIR_TIMEOUT", "10s")
            .with("BOWERBIRD_MLLP_FRAME_TIMEOUT", "3s")
            .with("BOWERBIRD_MLLP_MAX_CONNECTIONS", "220")
            .start();

    private SharedGateway() {}

    private static Path routesWithTheExampleOn() {
        try {
            var routes = Launcher.newFolder();
            PathUtils.copyDirectory(Path.of("routes"), routes);
            var hl7 = routes.resolve("hl7.yaml");
            var edited = Files.readString(hl7).replaceAll("(?m)^#(- |  )", "$1").replace(":2576", ":" + EXAMPLE_PORT);
            Files.writeString(hl7, edited);
            return routes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
