package au.bowerbird.service;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.harness.SharedGateway.FHIR;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Gateway;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator is told of the routes and steps that a site has added. */
class SiteStepsIT {
    private static final String DROP =
            """
            - route:
                id: drop
                from:
                  uri: file:%s?autoCreate=false&directoryMustExist=true
                  steps:
                    - to: direct:hl7
            """;
    private static final String STEPS =
            """
                    - log: About to write
                    - throwException:
                        exceptionType: java.lang.IllegalStateException
                        message: the audit service is away
            """;

    @Test
    void eachTroubleIsNamedForWhatItIs(@TempDir Path folder) throws IOException {
        var routes = Files.createDirectory(folder.resolve("routes"));
        var drop = Files.createDirectory(folder.resolve("drop"));
        var delivery = routes.resolve("delivery.yaml");
        var write = "        - bean: write";
        PathUtils.copyDirectory(Path.of("routes"), routes);
        Files.writeString(routes.resolve("drop.yaml"), DROP.formatted(drop));
        Files.writeString(delivery, Files.readString(delivery).replace(write, STEPS + write));

        try (var gateway = new Gateway(FHIR.url())
                .with("BOWERBIRD_ROUTES_DIR", routes.toString())
                .start()) {
            gateway.http(gateway.request("/api/routes/delivery/pause").POST(BodyPublishers.noBody()));
            gateway.send(update(newNumber(), "Waiting"));
            assertThat(get(gateway, "/api/records/1")).contains("the route delivery is paused");

            gateway.http(gateway.request("/api/routes/delivery/resume").POST(BodyPublishers.noBody()));
            patiently().untilAsserted(() -> assertThat(get(gateway, "/api/records/1"))
                    .contains("added to the delivery route", "the audit service is away"));
            assertThat(gateway.log()).contains("About to write").doesNotContain("audit service", "cannot read");

            Files.delete(drop);
            patiently().until(() -> get(gateway, "/q/metrics").contains("kind=\"route-failing\",subject=\"drop\"} 1"));
            assertThat(gateway.log()).containsOnlyOnce("The route drop cannot read its source");

            Files.createDirectory(drop);
            patiently().until(() -> !get(gateway, "/q/metrics").contains("subject=\"drop\"} 1"));
        }
    }

    private static String get(Gateway gateway, String path) {
        return gateway.http(gateway.request(path)).body();
    }
}
