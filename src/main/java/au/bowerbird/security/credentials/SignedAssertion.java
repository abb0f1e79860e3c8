package au.bowerbird.security.credentials;

import au.bowerbird.security.tls.KeyFile;
import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jose.util.X509CertUtils;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.RSAKey;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Date;
import java.util.UUID;
import org.apache.http.client.methods.RequestBuilder;
import org.jspecify.annotations.Nullable;

/**
 * A one-time JWT. For SMART Backend Services it has a key id, and RS384 or ES384 as the key allows. For Microsoft Entra it
 * has a certificate's thumbprint, and PS256.
 */
final class SignedAssertion implements ClientProof {
    /** SMART allows five minutes. Less leaves room for a server whose clock is behind. */
    private static final Duration LIFE = Duration.ofMinutes(4);

    private final String clientId;
    private final String audience;
    private final @Nullable String keyId;
    private final @Nullable Path certificateFile;
    private final Path keyFile;
    private final @Nullable Secret password;
    private final InstantSource clock;

    SignedAssertion(Settings settings, InstantSource clock) {
        clientId = settings.get(Setting.OAUTH_CLIENT_ID);
        audience = settings.get(Setting.OAUTH_TOKEN_URL).toString();
        certificateFile = settings.find(Setting.OAUTH_CERTIFICATE).orElse(null);
        keyId = certificateFile == null
                ? settings.get(Setting.OAUTH_KEY_ID)
                : settings.find(Setting.OAUTH_KEY_ID).orElse(null);
        keyFile = certificateFile == null
                ? settings.get(Setting.OAUTH_KEY)
                : settings.find(Setting.OAUTH_KEY).orElse(certificateFile);
        password = settings.find(Setting.OAUTH_KEY_PASSWORD).orElse(null);
        this.clock = clock;
    }

    @Override
    public void addTo(RequestBuilder tokenRequest) {
        tokenRequest
                .addParameter("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer")
                .addParameter("client_assertion", sign());
    }

    private String sign() {
        var key = new KeyFile(keyFile, password).privateKey();
        var header = certificateFile != null
                ? new JWSHeader.Builder(JWSAlgorithm.PS256).x509CertSHA256Thumbprint(thumbprint(certificateFile, key))
                : new JWSHeader.Builder(key instanceof ECPrivateKey ? JWSAlgorithm.ES384 : JWSAlgorithm.RS384);
        header.type(JOSEObjectType.JWT).keyID(keyId);
        var now = clock.instant();
        var claims = new JWTClaimsSet.Builder()
                .issuer(clientId)
                .subject(clientId)
                .audience(audience)
                .issueTime(Date.from(now))
                .notBeforeTime(certificateFile == null ? null : Date.from(now))
                .expirationTime(Date.from(now.plus(LIFE)))
                .jwtID(UUID.randomUUID().toString());
        var jwt = new SignedJWT(header.build(), claims.build());
        try {
            jwt.sign(key instanceof ECPrivateKey ec ? new ECDSASigner(ec) : new RSASSASigner(key));
        } catch (JOSEException | IllegalArgumentException e) {
            throw new SetupException(keyFile + " must hold an RSA key of 2048 bits or more, or an EC key on P-384.", e);
        }
        return jwt.serialize();
    }

    private Base64URL thumbprint(Path file, PrivateKey key) {
        return new KeyFile(file, password)
                .certificates().stream()
                        .filter(certificate -> key instanceof RSAKey own
                                && certificate.getPublicKey() instanceof RSAKey certified
                                && own.getModulus().equals(certified.getModulus()))
                        .findFirst()
                        .map(X509CertUtils::computeSHA256Thumbprint)
                        .orElseThrow(() -> new SetupException(
                                file + " must hold the certificate of the key in " + keyFile + ", which must be RSA."));
    }
}
