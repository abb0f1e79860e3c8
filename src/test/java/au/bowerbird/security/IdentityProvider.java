package au.bowerbird.security;

import static au.bowerbird.security.SmallServer.form;
import static au.bowerbird.security.SmallServer.json;
import static java.nio.charset.StandardCharsets.US_ASCII;

import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import com.google.common.hash.Hashing;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.net.URI;
import java.security.KeyPair;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;

/** A small OpenID Connect provider on loopback. Whoever comes to log in is Olive, a viewer. */
final class IdentityProvider implements AutoCloseable {
    static final String CLIENT = "bowerbird";
    static final String SECRET = "provider-hush";

    private final KeyPair keys = Certificates.keys("RSA", 2048);
    private final SmallServer server;
    private volatile Map<String, String> logIn = Map.of();
    private volatile boolean down;

    IdentityProvider(SSLContext tls) {
        server = SmallServer.secure(tls, false, this::answer);
    }

    String issuer() {
        return server.url();
    }

    void setDown(boolean down) {
        this.down = down;
    }

    JWTClaimsSet.Builder claims(String role) {
        return new JWTClaimsSet.Builder()
                .issuer(issuer())
                .audience(CLIENT)
                .subject("u1")
                .claim("preferred_username", "olive")
                .claim("roles", List.of(role))
                .issueTime(Date.from(Instant.now().minusSeconds(600)))
                .expirationTime(Date.from(Instant.now().plusSeconds(600)));
    }

    String sign(JWTClaimsSet.Builder claims) {
        return sign(claims, keys);
    }

    static String sign(JWTClaimsSet.Builder claims, KeyPair keys) {
        try {
            var jwt = new SignedJWT(
                    new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("1").build(), claims.build());
            jwt.sign(new RSASSASigner(keys.getPrivate()));
            return jwt.serialize();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    private Reply answer(Request request) {
        var address = URI.create(request.path());
        return switch (down ? "" : address.getPath()) {
            case "/.well-known/openid-configuration" -> json(
                    200,
                    """
                        {"issuer":"@","authorization_endpoint":"@/authorize","token_endpoint":"@/token","jwks_uri":"@/keys"}
                        """
                            .replace("@", issuer()));
            case "/keys" -> {
                var key = new RSAKey.Builder((RSAPublicKey) keys.getPublic()).keyID("1");
                yield json(200, new JWKSet(key.build()).toString());
            }
            case "/authorize" -> {
                logIn = form(address.getRawQuery());
                var back = logIn.get("redirect_uri") + "?code=c1&state=" + logIn.get("state");
                yield new Reply(302, Map.of("Location", back), "");
            }
            case "/token" -> tokens(request);
            default -> Reply.html(503);
        };
    }

    private Reply tokens(Request request) {
        var verifier = form(request.body()).get("code_verifier");
        var challenge =
                Base64URL.encode(Hashing.sha256().hashString(verifier, US_ASCII).asBytes());
        if (!Browser.basic(CLIENT, SECRET).equals(request.headers().getFirst("Authorization"))
                || !challenge.toString().equals(logIn.get("code_challenge"))) {
            return json(400, "{\"error\":\"invalid_grant\"}");
        }
        var idToken = sign(claims("viewer").claim("nonce", logIn.get("nonce")));
        return json(200, "{\"id_token\":\"%s\",\"access_token\":\"a1\",\"token_type\":\"Bearer\"}".formatted(idToken));
    }

    @Override
    public void close() {
        server.close();
    }
}
