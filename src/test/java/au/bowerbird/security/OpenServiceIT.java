package au.bowerbird.security;

import static au.bowerbird.harness.SharedGateway.GATEWAY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With no users the service is open on loopback, but not to a web page that a browser there has open. */
class OpenServiceIT {
    private final String here = "127.0.0.1:" + GATEWAY.httpPort();
    private final Browser web = new Browser("http://" + here, null);

    @ParameterizedTest
    @CsvSource({
        "localhost:8080, 200",
        "127.0.0.1, 200",
        "[::1]:8080, 200",
        "other.example:8080, 403",
        "localhost.other.example, 403",
        "127.0.0.1.other.example, 403"
    })
    void onlyALoopbackHostIsAnswered(String host, int status) {
        assertThat(web.ask("GET", "/api/status", "Host", host).status()).isEqualTo(status);
        assertThat(web.ask("GET", "/q/health/live", "Host", host).status()).isEqualTo(200);
    }

    @Test
    void everyRouteRefusesAForeignOrigin() {
        for (var route : Route.all()) {
            for (var origin : new String[] {"https://other.example", "http://127.0.0.1:1", "null"}) {
                assertThat(web.ask(route.method(), route.path(), "Origin", origin)
                                .body())
                        .as("%s from %s", route, origin)
                        .contains("another site's page");
            }
        }
        assertThat(web.ask("GET", "/api/status", "Origin", "http://" + here).status())
                .isEqualTo(200);
    }

    @Test
    void aFrameInsideAnHttpPostToTheMllpPortIsNotTaken() throws IOException {
        var frame = "\u000b" + Adt.update(Adt.newNumber(), "Posted") + "\u001c\r";
        try (var socket = new Socket(InetAddress.getLoopbackAddress(), GATEWAY.mllpPort())) {
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write(("POST / HTTP/1.1\r\nHost: localhost\r\n\r\n" + frame).getBytes(UTF_8));

            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        }
    }

    @ParameterizedTest
    @CsvSource({"QUARKUS_HTTP_HOST, bowerbird user", "BOWERBIRD_MLLP_HOST, BOWERBIRD_MLLP_ALLOW"})
    void itWillNotStartOpenOnAnotherAddress(String variable, String remedy) {
        // Were the guard to fail, the missing routes would still stop the start before anything is bound.
        var absent = Launcher.newFolder().resolve("absent").toString();
        var result = Launcher.run(
                Map.of(
                        variable,
                        "0.0.0.0",
                        "BOWERBIRD_FHIR_URL",
                        "http://" + here,
                        "BOWERBIRD_DATA_DIR",
                        absent,
                        "BOWERBIRD_ROUTES_DIR",
                        absent),
                "serve");

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).contains("on 0.0.0.0 would", remedy).hasLineCount(1);
    }
}
