package au.bowerbird.security.credentials;

import static au.bowerbird.security.SmallServer.form;
import static au.bowerbird.security.SmallServer.json;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.Tinyproxy;
import au.bowerbird.security.Certificates;
import au.bowerbird.security.SmallServer;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.http.client.methods.HttpGet;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClientBuilder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FhirSecurityTest {
    @TempDir
    Path home;

    private final AtomicInteger issued = new AtomicInteger();
    private final SmallServer fhir = SmallServer.plain(request -> json(200, "{}"));
    private final SmallServer tokens = SmallServer.plain(request ->
            json(200, "{\"access_token\":\"t%d\",\"expires_in\":\"300\"}".formatted(issued.incrementAndGet())));
    private Instant now = Instant.parse("2025-03-01T00:00:00Z");
    private String url = fhir.url();
    private CloseableHttpClient client;

    @AfterEach
    void stop() {
        fhir.close();
        tokens.close();
    }

    @Test
    void basicIsSentAsInRfc7617() throws IOException {
        configure("user=test", "password=123£");

        get();

        assertThat(headers()).containsExactly("Basic dGVzdDoxMjPCow==");
    }

    @Test
    void aTokenFileIsReadAgainWhenRotatedAndNothingIsSentWhileItIsGone() throws IOException {
        var file = Files.writeString(home.resolve("token"), "first\n");
        configure("token=file:token");

        get();
        Files.delete(file);
        assertThatThrownBy(this::get).isInstanceOf(CredentialsException.class).hasMessageContaining(file.toString());
        Files.writeString(file, "second");
        get();

        assertThat(headers()).containsExactly("Bearer first", "Bearer second");
    }

    @Test
    void anAccessTokenIsKeptThenRenewedBeforeItExpiresAndAfterA401() throws IOException {
        configureOauth();

        get();
        now = now.plusSeconds(200);
        get();
        now = now.plusSeconds(70);
        fhir.behave(request -> json(401, "{}"));
        get();
        get();

        assertThat(headers()).containsExactly("Bearer t1", "Bearer t1", "Bearer t2", "Bearer t3");
        var asked = tokens.requests().get(0);
        assertThat(form(asked.body())).isEqualTo(Map.of("grant_type", "client_credentials", "scope", "read write"));
        assertThat(Base64.getDecoder()
                        .decode(asked.headers().getFirst("Authorization").replace("Basic ", "")))
                .asString(US_ASCII)
                .isEqualTo("gateway:hush%3A%2B%26");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            401 | {"error":"invalid_client","error_description":"hush"} | answered HTTP 401 (invalid_client)
            400 | {"error":"hush"}                                      | answered HTTP 400: check
            503 | <html>hush</html>                                     | answered HTTP 503
            200 | <html>hush</html>                                     | has no access_token
            200 | {"access_token":"hush hush"}                          | not one word
            0   | ''                                                    | cannot reach the token endpoint
            """)
    void aFailingTokenEndpointIsNamedButNeverQuoted(int status, String body, String cause) throws IOException {
        configureOauth();
        tokens.behave(request -> new Reply(status, Map.of(), body));

        assertThatThrownBy(this::get)
                .isInstanceOf(CredentialsException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hush")
                .hasNoCause();
        assertThat(fhir.requests()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"RSA, 2048, RS384, SHA384withRSA", "EC, 384, ES384, SHA384withECDSAinP1363Format"})
    void smartSendsAOneTimeSignedAssertion(String type, int bits, String algorithm, String jdkName) throws Exception {
        var signer = new Certificates(home, "ca").issue("signer", Certificates.keys(type, bits));
        configureSmart(signer.key());
        fhir.behave(request -> json(401, "{}"));

        get();
        get();

        var sent = form(tokens.requests().get(0).body());
        assertThat(sent)
                .containsEntry("grant_type", "client_credentials")
                .containsEntry("scope", "system/*.cruds")
                .containsEntry("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer");
        var jwt = sent.get("client_assertion").split("\\.", -1);
        var signature = Signature.getInstance(jdkName);
        signature.initVerify(signer.keys().getPublic());
        signature.update((jwt[0] + "." + jwt[1]).getBytes(US_ASCII));
        assertThat(signature.verify(Base64.getUrlDecoder().decode(jwt[2]))).isTrue();
        assertThat(decoded(jwt[0])).isEqualTo(Map.of("alg", algorithm, "kid", "2025", "typ", "JWT"));
        var claims = decoded(jwt[1]);
        assertThat(claims).containsAllEntriesOf(Map.of("iss", "gateway", "sub", "gateway", "aud", tokenUrl()));
        assertThat((int) claims.get("exp") - now.getEpochSecond()).isBetween(1L, 300L);
        var next = form(tokens.requests().get(1).body()).get("client_assertion").split("\\.", -1);
        assertThat(decoded(next[1]).get("jti")).isNotNull().isNotEqualTo(claims.get("jti"));
    }

    @Test
    void entraGetsPs256WithTheCertificatesThumbprint() throws Exception {
        var signer = new Certificates(home, "ca").issue("signer", Certificates.keys("RSA", 2048));
        configureEntra("oauth.certificate=" + signer.pkcs12(), "oauth.key-password=" + Certificates.PASSWORD);

        get();

        var jwt = form(tokens.requests().get(0).body()).get("client_assertion").split("\\.", -1);
        var signature = Signature.getInstance("RSASSA-PSS");
        signature.setParameter(new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
        signature.initVerify(signer.keys().getPublic());
        signature.update((jwt[0] + "." + jwt[1]).getBytes(US_ASCII));
        assertThat(signature.verify(Base64.getUrlDecoder().decode(jwt[2]))).isTrue();
        var thumbprint = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(MessageDigest.getInstance("SHA-256")
                        .digest(signer.x509().getEncoded()));
        assertThat(decoded(jwt[0])).isEqualTo(Map.of("alg", "PS256", "typ", "JWT", "x5t#S256", thumbprint));
        assertThat(decoded(jwt[1])).containsOnlyKeys("aud", "iss", "sub", "jti", "nbf", "iat", "exp");
    }

    @Test
    void anotherKeysCertificateStopsTheStart() {
        var ca = new Certificates(home, "ca");
        var signer = ca.issue("signer", Certificates.keys("RSA", 2048));
        var other = ca.issue("other", Certificates.keys("RSA", 2048));

        assertThatThrownBy(
                        () -> configureEntra("oauth.certificate=" + other.certificate(), "oauth.key=" + signer.key()))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("must hold the certificate of the key");
    }

    @Test
    void extraHeadersAreReadAgainWhenRotatedAndGoToNoOtherHost() throws IOException {
        var file = Files.writeString(home.resolve("headers"), "X-Api-Key: a, b; c=d\r\n\r\nX-Tenant:1\r\n");
        configure(
                "headers=file:headers",
                "oauth.token-url=" + tokenUrl(),
                "oauth.client-id=gateway",
                "oauth.client-secret=hush");

        get();
        Files.writeString(file, "X-Api-Key: second");
        get();

        assertThat(fhir.requests())
                .map(request -> request.headers().getFirst("X-Api-Key") + " "
                        + request.headers().getFirst("X-Tenant"))
                .containsExactly("a, b; c=d 1", "second null");
        assertThat(tokens.requests().get(0).headers()).doesNotContainKey("X-api-key");
    }

    @Test
    void aProxyWithAPasswordCarriesTheTokenRequestAndATunnelToTheServer() throws Exception {
        var ca = new Certificates(home, "ca");
        try (var server = SmallServer.secure(ca.peer(ca.issue("fhir")), false, request -> json(200, "{}"));
                var proxy = new Tinyproxy(home, "gateway", "hush")) {
            url = server.url();
            configure("tls.ca=" + ca.ca(), "proxy.url=" + proxy.url());
            try (var refused = client.execute(new HttpGet(url))) {
                assertThat(refused.getStatusLine().getStatusCode()).isEqualTo(407);
            }

            configure(
                    "tls.ca=" + ca.ca(),
                    "oauth.token-url=" + tokenUrl(),
                    "oauth.client-id=gateway",
                    "oauth.client-secret=secret",
                    "proxy.url=" + proxy.url(),
                    "proxy.user=gateway",
                    "proxy.password=hush");
            get();

            assertThat(proxy.log()).contains("POST " + tokenUrl(), "CONNECT " + url.replace("https://", ""));
            assertThat(server.requests().get(0).headers())
                    .containsEntry("Authorization", List.of("Bearer t1"))
                    .doesNotContainKey("Proxy-authorization");
        }
    }

    @Test
    void aKeyThatSmartDoesNotAllowStopsTheStart() {
        var p256 = new Certificates(home, "ca").issue("signer").key();

        assertThatThrownBy(() -> configureSmart(p256))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("an EC key on P-384");
    }

    @Test
    void mutualTlsNeedsThePrivateCaAClientCertificateAndTheRightHostName() throws IOException {
        var ca = new Certificates(home, "ca");
        var own = ca.issue("gateway");
        var trust = "tls.ca=" + ca.ca();
        try (var server = SmallServer.secure(ca.peer(ca.issue("fhir")), true, request -> json(200, "{}"))) {
            url = server.url();
            configure("tls.certificate=" + own.certificate(), "tls.key=" + own.key());
            assertThatThrownBy(this::get).isInstanceOf(SSLHandshakeException.class);
            configure(trust);
            assertThatThrownBy(this::get).isInstanceOf(IOException.class);
            assertThat(server.requests()).isEmpty();

            configure(trust, "tls.certificate=" + own.certificate(), "tls.key=" + own.key());
            get();
            configure(trust, "tls.certificate=" + own.pkcs12(), "tls.password=" + Certificates.PASSWORD);
            get();
            url = url.replace("127.0.0.1", "localhost");
            assertThatThrownBy(this::get).isInstanceOf(SSLPeerUnverifiedException.class);
            assertThat(server.requests()).hasSize(2);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            password=hush                  | BOWERBIRD_FHIR_USER is not set
            user=me                        | BOWERBIRD_FHIR_PASSWORD is not set
            oauth.client-secret=hush       | BOWERBIRD_FHIR_OAUTH_TOKEN_URL is not set
            token=hush,password=hush       | one kind of credentials
            token=Bearer hush              | not one word
            token=file:absent              | absent cannot be read
            headers=hush                   | line 1 of bowerbird.fhir.headers must be like Name: value
            headers=A: b\\nHost: hush       | line 2 of bowerbird.fhir.headers names a header
            token=t,headers=Authorization: hush | one kind of credentials
            token=hush,aws.region=us-east-1 | one kind of credentials
            proxy.url=http://me:hush@p:80  | with a port and no password
            proxy.password=hush            | BOWERBIRD_FHIR_PROXY_URL is not set
            tls.ca=ca.pem                  | starts https
            tls.key=-----BEGIN hush        | the name of a file, not its content
            """)
    void halfASetUpStopsTheStart(String lines, String cause) {
        assertThatThrownBy(() -> configure(lines.split(",")))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(cause)
                .hasMessageNotContaining("hush");
    }

    private String tokenUrl() {
        return tokens.url() + "/token/";
    }

    private void configureOauth() throws IOException {
        configure(
                "oauth.token-url=" + tokenUrl(),
                "oauth.client-id=gateway",
                "oauth.client-secret=hush:+&",
                "oauth.scope=read write");
    }

    private void configureSmart(Path key) throws IOException {
        configure(
                "oauth.token-url=" + tokenUrl(),
                "oauth.client-id=gateway",
                "oauth.key=" + key,
                "oauth.key-id=2025",
                "oauth.scope=system/*.cruds");
    }

    private void configureEntra(String certificate, String key) throws IOException {
        configure(
                "oauth.token-url=" + tokenUrl(),
                "oauth.client-id=gateway",
                "oauth.scope=https://fhir.example.org/.default",
                certificate,
                key);
    }

    private void configure(String... lines) throws IOException {
        Files.writeString(
                home.resolve("application.properties"), "bowerbird.fhir." + String.join("\nbowerbird.fhir.", lines));
        var builder = HttpClientBuilder.create().disableAutomaticRetries();
        new FhirSecurity(Settings.load(home, Map.of("BOWERBIRD_FHIR_URL", url)), () -> now).accept(builder);
        client = builder.build();
    }

    private void get() throws IOException {
        client.execute(new HttpGet(url)).close();
    }

    private List<String> headers() {
        return fhir.requests().stream()
                .map(request -> request.headers().getFirst("Authorization"))
                .toList();
    }

    private static Map<String, Object> decoded(String part) throws IOException {
        return new ObjectMapper()
                .readerForMapOf(Object.class)
                .readValue(Base64.getUrlDecoder().decode(part));
    }
}
