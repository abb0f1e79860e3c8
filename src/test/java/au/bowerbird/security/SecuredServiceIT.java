package au.bowerbird.security;

import static au.bowerbird.harness.Gateway.patiently;
import static au.bowerbird.security.SmallServer.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Launcher;
import au.bowerbird.intake.mllp.MllpClient;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import com.nimbusds.jwt.PlainJWT;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.SocketFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** One service with everything switched on: HTTPS, users, OIDC, MLLP over mutual TLS, and OAuth2 downstream. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SecuredServiceIT {
    private static final String AUTHORIZATION = "Authorization";
    private static final List<String> ROLES = List.of("sender", "viewer", "operator");

    private final Path folder = Launcher.newFolder();
    private final Certificates ca = new Certificates(folder, "hospital");
    private final Certificates.Issued own = ca.issue("gateway");
    private final Certificates.Issued sender = ca.issue("pas");
    private final IdentityProvider provider = new IdentityProvider(ca.peer(ca.issue("provider")));

    /** The FHIR server takes only the newest token. */
    private final AtomicInteger newestToken = new AtomicInteger();

    private final FaultProxy realFhir = new FaultProxy(FhirServer.shared().url());
    private final SmallServer tokens = SmallServer.secure(ca.peer(ca.issue("tokens")), true, this::grant);
    private final SmallServer fhir = SmallServer.secure(
            ca.peer(ca.issue("fhir")),
            true,
            request -> request.headers().getFirst(AUTHORIZATION).equals("Bearer hush-" + newestToken)
                    ? realFhir.forward(request)
                    : Reply.html(401));
    private final Gateway gateway = new Gateway(fhir.url() + "/fhir");
    private final Browser web = newBrowser();

    @BeforeAll
    void start() throws IOException {
        Files.writeString(folder.resolve("client-secret"), "right-hush\n");
        gateway.with("BOWERBIRD_FHIR_TLS_CA", ca.ca().toString())
                .with("BOWERBIRD_FHIR_TLS_CERTIFICATE", own.pkcs12().toString())
                .with("BOWERBIRD_FHIR_TLS_PASSWORD", Certificates.PASSWORD)
                .with("BOWERBIRD_FHIR_OAUTH_TOKEN_URL", tokens.url())
                .with("BOWERBIRD_FHIR_OAUTH_CLIENT_ID", "gateway")
                .with("BOWERBIRD_FHIR_OAUTH_CLIENT_SECRET", "file:" + folder.resolve("client-secret"))
                .with("BOWERBIRD_HTTP_TLS_CERTIFICATE", own.certificate().toString())
                .with("BOWERBIRD_HTTP_TLS_KEY", own.key().toString())
                .with("BOWERBIRD_MLLP_TLS_CERTIFICATE", own.pkcs12().toString())
                .with("BOWERBIRD_MLLP_TLS_PASSWORD", Certificates.PASSWORD)
                .with("BOWERBIRD_MLLP_TLS_CLIENT_CA", ca.ca().toString())
                .with("BOWERBIRD_MLLP_ALLOW", "127.0.0.0/31")
                .with("BOWERBIRD_OIDC_ISSUER", provider.issuer())
                .with("BOWERBIRD_OIDC_CLIENT_ID", IdentityProvider.CLIENT)
                .with("BOWERBIRD_OIDC_CLIENT_SECRET", IdentityProvider.SECRET)
                .with("BOWERBIRD_OIDC_TLS_CA", ca.ca().toString());
        ROLES.forEach(role -> addUser(role, role));

        // Neither the start, a probe nor a password may depend on the provider.
        provider.setDown(true);
        gateway.start();
        assertThat(web.ask("GET", "/q/health/live").status()).isEqualTo(200);
        assertThat(status().has("pending")).isTrue();
        assertThat(web.ask("GET", "/api/status").status()).isGreaterThanOrEqualTo(400);
        provider.setDown(false);
    }

    @AfterEach
    void noSecretIsLoggedOrShown() {
        assertThat(gateway.log() + status()).doesNotContain("hush", Certificates.PASSWORD);
    }

    @AfterAll
    void stop() {
        gateway.close();
        List.of(fhir, tokens).forEach(SmallServer::close);
        provider.close();
        realFhir.close();
    }

    @Test
    @Order(Integer.MAX_VALUE) // last, since an operator's requests may pause delivery
    void everyRouteRefusesAMissingOrInsufficientRole() {
        var routes = new ArrayList<>(Route.all());
        assertThat(routes).contains(new Route("POST", "/api/hl7"), new Route("GET", "/api/status"));
        routes.addAll(List.of(
                new Route("GET", "/q/openapi"),
                new Route("HEAD", "/api/status"),
                new Route("PUT", "/api/hl7"),
                new Route("POST", "/q/health"),
                new Route("DELETE", "/not/written/yet")));

        var bearer = Maps.toMap(ROLES, role -> "Bearer " + provider.sign(provider.claims(role)));
        for (var route : routes) {
            var needed = roleFor(route);
            // Each log-in that is begun leaves a cookie, and one browser's would outgrow the limit on headers.
            var nobody = newBrowser().ask(route.method(), route.path());
            assertThat(nobody.status() == 401 || nobody.location().startsWith(provider.issuer()))
                    .as("%s asks for a log-in, but gave %s", route, nobody)
                    .isTrue();
            for (var role : ROLES) {
                for (var credentials : List.of(password(role), bearer.get(role))) {
                    var page = web.ask(route.method(), route.path(), AUTHORIZATION, credentials);
                    boolean refused = page.status() == 403
                            && (route.method().equals("HEAD") || page.body().contains("the " + needed + " role"));
                    assertThat(page.status()).as("%s as %s", route, role).isNotEqualTo(401);
                    assertThat(refused)
                            .as("%s is refused to a %s, who got %d", route, role, page.status())
                            .isEqualTo(!role.equals(needed) && !role.equals("operator"));
                }
            }
        }
    }

    @Test
    void healthAndMetricsAreOpenButNoSpellingOfThemOpensAnythingElse() {
        for (var path : List.of("/q/health", "/q/health/live", "/q/health/ready", "/q/metrics")) {
            assertThat(web.ask("GET", path).status()).as(path).isNotIn(302, 401, 403);
        }
        for (var path : List.of(
                "/q/health/../../api/status",
                "/q/health/%2e%2e/%2E%2E/api/status",
                "/q/health/..;/..;/api/status",
                "/q/health%2f..%2f..%2fapi/status",
                "//api//status/",
                "/api/status;/q/health",
                "/api/status?/q/health")) {
            assertThat(web.ask("GET", path).status()).as(path).isIn(302, 400, 401);
        }
        assertThat(web.ask("POST", "/api/hl7/../status", AUTHORIZATION, password("sender"))
                        .status())
                .isEqualTo(403);
    }

    @Test
    void wrongCredentialsAreRefused() {
        var operator = provider.claims("operator");
        var past = Date.from(Instant.now().minusSeconds(300));
        for (var credentials : List.of(
                Browser.basic("operator", "wrong-hush"),
                Browser.basic("nobody-hush", "operator-hush"),
                "Basic !",
                "Bearer opaque",
                "Bearer " + new PlainJWT(operator.build()).serialize(),
                "Bearer " + IdentityProvider.sign(operator, Certificates.keys("RSA", 2048)),
                "Bearer " + provider.sign(provider.claims("operator").audience("another-application")),
                "Bearer " + provider.sign(provider.claims("operator").issuer("another-provider")),
                "Bearer " + provider.sign(provider.claims("operator").expirationTime(past)))) {
            var page = web.ask("GET", "/api/status", AUTHORIZATION, credentials);
            assertThat(page.status()).as(credentials).isEqualTo(401);
            assertThat(page.challenge()).as(credentials).isNotEmpty();
        }
        assertThat(web.ask("GET", "/api/status").challenge()).startsWith("Basic realm=");
    }

    @Test
    void aPersonLogsInAtTheProviderAndComesBackToTheirPage() {
        var browser = newBrowser();

        var address = "/somewhere?page=2";
        for (var page = browser.ask("GET", address); page.status() == 302; page = browser.ask("GET", address)) {
            address = page.location();
        }

        assertThat(address).isEqualTo(base() + "/somewhere?page=2");
        assertThat(browser.ask("GET", "/api/status").status()).isEqualTo(200);
        assertThat(browser.post("/api/hl7", message()).body()).contains("the sender role");
    }

    @Test
    void aUserAddedWhileItRunsCanSendButNotFromAnotherSitesPage() {
        addUser("late", "sender");

        assertThat(web.post("/api/hl7", message(), AUTHORIZATION, password("late"), "Origin", base())
                        .body())
                .contains("MSA|AA|");
        assertThat(web.post("/api/hl7", message(), AUTHORIZATION, password("late"), "Origin", "https://other.example")
                        .status())
                .isEqualTo(403);
    }

    @Test
    void aLargeUploadWithoutTheRoleStillGetsItsAnswer() {
        var large = message() + "x".repeat(8 << 20);

        assertThat(web.post("/api/hl7", large).status()).isEqualTo(401);
        assertThat(web.post("/api/hl7", large, AUTHORIZATION, password("viewer"))
                        .status())
                .isEqualTo(403);
    }

    @Test
    void plainHttpIsNotAnswered() {
        var plain = new Browser("http://127.0.0.1:" + gateway.httpPort(), null);

        assertThatThrownBy(() -> plain.ask("GET", "/q/health/live")).isInstanceOf(UncheckedIOException.class);
    }

    @Test
    void mllpTakesOnlyTlsWithOurCasCertificateFromAnAllowedAddress() throws IOException {
        var trusted = ca.peer(sender).getSocketFactory();
        var forged = new Certificates(folder.resolve("elsewhere"), "hospital").issue("pas");

        assertThat(sendMllp(trusted, "127.0.0.1")).contains("MSA|AA|");
        assertThatThrownBy(() -> sendMllp(trusted, "127.0.0.2")).isInstanceOf(IOException.class);
        for (var sockets : List.of(
                SocketFactory.getDefault(),
                ca.peer(null).getSocketFactory(),
                ca.peer(forged).getSocketFactory())) {
            assertThatThrownBy(() -> sendMllp(sockets, "127.0.0.1")).isInstanceOf(IOException.class);
        }
        patiently().untilAsserted(() -> assertThat(gateway.log())
                .contains("127.0.0.2 away: it is not in bowerbird.mllp.allow", "did not use TLS", "TLS failed")
                .doesNotContain("TESTPAS|"));
    }

    @Test
    void sendSpeaksTlsAndChecksTheServersName() throws IOException {
        var file = Files.writeString(folder.resolve("message.hl7"), message()).toString();
        var trust = "--ca=" + ca.ca();

        var sent = gateway.run(
                "send",
                trust,
                "--cert=" + sender.certificate(),
                "--key=" + sender.key(),
                "127.0.0.1:" + gateway.mllpPort(),
                file);
        var misnamed = gateway.run("send", trust, "localhost:" + gateway.mllpPort(), file);

        assertThat(sent.exitCode()).as(sent.err()).isZero();
        assertThat(sent.out()).contains("MSA|AA|");
        assertThat(misnamed.err()).startsWith("bowerbird: TLS with localhost").hasLineCount(1);
    }

    @Test
    void aTokenEndpointThatIsDownOrRefusesPausesDeliveryAndHoldsNothing() throws IOException {
        patiently().until(() -> status().path("pending").asInt() == 0);
        int delivered = status().path("delivered").asInt();
        tokens.behave(request -> Reply.NONE);
        newestToken.incrementAndGet();

        web.post("/api/hl7", message(), AUTHORIZATION, password("sender"));
        patiently().until(() -> status().toString().contains("cannot reach the token endpoint"));
        Files.writeString(folder.resolve("client-secret"), "stale-hush");
        tokens.behave(this::grant);
        patiently().until(() -> status().toString().contains("HTTP 401 (invalid_client)"));
        assertThat(status().path("pending").asInt()).isOne();
        Files.writeString(folder.resolve("client-secret"), "right-hush");

        patiently().until(() -> status().path("pending").asInt() == 0);
        assertThat(status().path("delivered").asInt()).isEqualTo(delivered + 1);
        assertThat(status().path("held").asInt()).isZero();
    }

    @Test
    void theDataFolderAndAllInItArePrivate() throws IOException {
        try (var files = Files.walk(gateway.dataFolder())) {
            assertThat(files)
                    .contains(
                            gateway.dataFolder().resolve("users"),
                            gateway.dataFolder().resolve("journal.db"))
                    .allSatisfy(file -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                            .as("%s", file)
                            .endsWith("------"));
        }
    }

    private static String roleFor(Route route) {
        return switch (route.method() + " " + route.path()) {
            case "POST /api/hl7", "POST /api/files" -> "sender";
            case "POST /api/convert", "POST /try" -> "viewer";
            default -> route.method().matches("GET|HEAD") ? "viewer" : "operator";
        };
    }

    private Reply grant(FaultProxy.Request request) {
        return Browser.basic("gateway", "right-hush").equals(request.headers().getFirst(AUTHORIZATION))
                ? json(200, "{\"access_token\":\"hush-" + newestToken.incrementAndGet() + "\",\"expires_in\":3600}")
                : json(401, "{\"error\":\"invalid_client\"}");
    }

    private void addUser(String name, String role) {
        var added = Launcher.run(
                Map.of("BOWERBIRD_DATA_DIR", gateway.dataFolder().toString()),
                (name + "-hush\n").getBytes(UTF_8),
                "user",
                name,
                "--role=" + role);
        assertThat(added.exitCode()).as(added.err()).isZero();
    }

    private static String password(String user) {
        return Browser.basic(user, user + "-hush");
    }

    private static String message() {
        return Adt.update(Adt.newNumber(), "Secure");
    }

    private String sendMllp(SocketFactory sockets, String from) throws IOException {
        try (var socket = sockets.createSocket()) {
            socket.bind(new InetSocketAddress(InetAddress.getByName(from), 0));
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), gateway.mllpPort()));
            socket.setSoTimeout((int) Duration.ofMinutes(1).toMillis());
            var client = new MllpClient(socket);
            client.send(message().getBytes(UTF_8));
            return new String(client.receive(), UTF_8);
        }
    }

    private JsonNode status() {
        try {
            return new ObjectMapper()
                    .readTree(web.ask("GET", "/api/status", AUTHORIZATION, password("viewer"))
                            .body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String base() {
        return "https://127.0.0.1:" + gateway.httpPort();
    }

    private Browser newBrowser() {
        return new Browser(base(), ca.peer(null));
    }
}
