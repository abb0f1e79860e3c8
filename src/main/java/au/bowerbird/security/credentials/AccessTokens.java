package au.bowerbird.security.credentials;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.Comparators;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Set;
import org.apache.http.client.methods.RequestBuilder;
import org.apache.http.impl.client.CloseableHttpClient;
import org.jspecify.annotations.Nullable;

/** OAuth2's client credentials grant. A token is kept until shortly before it expires, or until it is refused. */
final class AccessTokens implements Credentials {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_ANSWER_BYTES = 256 << 10;
    private static final Duration MARGIN = Duration.ofMinutes(1);
    private static final Duration UNSTATED_LIFE = Duration.ofMinutes(5);

    /** RFC 6749 section 5.2. Nothing else in a refusal is repeated, as it may echo the secret. */
    private static final Set<String> ERRORS = Set.of(
            "invalid_request",
            "invalid_client",
            "invalid_grant",
            "unauthorized_client",
            "unsupported_grant_type",
            "invalid_scope");

    private record Answer(int status, JsonNode body) {}

    private final CloseableHttpClient http;
    private final URI endpoint;
    private final ClientProof proof;
    private final @Nullable String scope;
    private final InstantSource clock;

    private String header = "";
    private Instant renewAt = Instant.MIN;

    AccessTokens(
            CloseableHttpClient http, URI endpoint, ClientProof proof, @Nullable String scope, InstantSource clock) {
        this.http = http;
        this.endpoint = endpoint;
        this.proof = proof;
        this.scope = scope;
        this.clock = clock;
    }

    @Override
    public synchronized String header() throws CredentialsException {
        var now = clock.instant();
        if (!now.isBefore(renewAt)) {
            var grant = grant();
            var life = Duration.ofSeconds(grant.path("expires_in").asInt((int) UNSTATED_LIFE.toSeconds()));
            header = Credentials.bearer(grant.path("access_token").asText());
            renewAt = now.plus(life).minus(Comparators.min(MARGIN, life.dividedBy(2)));
        }
        return header;
    }

    @Override
    public synchronized void refused() {
        renewAt = Instant.MIN;
    }

    private JsonNode grant() throws CredentialsException {
        var answer = ask();
        if (answer.status() == 407) {
            throw new CredentialsException(
                    "the proxy answered HTTP 407: check bowerbird.fhir.proxy.user and .password");
        } else if (answer.status() != 200) {
            var error = answer.body().path("error").asText();
            throw new CredentialsException("the token endpoint answered HTTP " + answer.status()
                    + (ERRORS.contains(error) ? " (" + error + ")" : "")
                    + (answer.status() < 500 ? ": check the bowerbird.fhir.oauth settings" : ""));
        } else if (!answer.body().path("access_token").isTextual()) {
            throw new CredentialsException(
                    "the token endpoint's answer has no access_token: check bowerbird.fhir.oauth.token-url");
        }
        return answer.body();
    }

    private Answer ask() throws CredentialsException {
        var request = RequestBuilder.post(endpoint)
                .setCharset(UTF_8)
                .setHeader("Accept", "application/json")
                .addParameter("grant_type", "client_credentials");
        if (scope != null) {
            request.addParameter("scope", scope);
        }
        proof.addTo(request);
        try (var response = http.execute(request.build())) {
            var entity = response.getEntity();
            var body = entity == null ? new byte[0] : entity.getContent().readNBytes(MAX_ANSWER_BYTES);
            return new Answer(response.getStatusLine().getStatusCode(), json(body));
        } catch (IOException e) {
            throw new CredentialsException(
                    "cannot reach the token endpoint (" + e.getClass().getSimpleName() + ")");
        }
    }

    private static JsonNode json(byte[] body) throws IOException {
        try {
            return JSON.readTree(body);
        } catch (JacksonException notJson) {
            return MissingNode.getInstance();
        }
    }
}
