package au.bowerbird.security.access;

import au.bowerbird.change.Internal;
import au.bowerbird.security.tls.OwnCertificate;
import au.bowerbird.security.users.Passwords;
import au.bowerbird.security.users.UsersFile;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** How the HTTP listener is guarded: by a users file, by OIDC, by both, or by being on loopback. */
public final class HttpAccess {
    private final String host;
    private final int port;
    private final Optional<Passwords> passwords;
    private final Optional<OidcProvider> oidc;
    private final Optional<OwnCertificate> certificate;

    /** Throws {@link SetupException} for a bad or unsafe set-up. Opens no socket. */
    public HttpAccess(Settings settings) {
        host = settings.get(Setting.HTTP_HOST);
        port = settings.get(Setting.HTTP_PORT);
        var users = UsersFile.of(settings);
        passwords = settings.anySet(Setting.USERS_FILE) || Files.exists(users.path())
                ? Optional.of(new Passwords(users))
                : Optional.empty();
        oidc = OidcProvider.from(settings);
        certificate = OwnCertificate.from(
                settings, Setting.HTTP_TLS_CERTIFICATE, Setting.HTTP_TLS_KEY, Setting.HTTP_TLS_PASSWORD);
        if (isOpen() && !Loopback.resolves(host)) {
            throw new SetupException("HTTP on " + host + " would let anyone in: add a user with"
                    + " `bowerbird user NAME --role operator`, or set BOWERBIRD_OIDC_ISSUER.");
        }
    }

    /** To be set as system properties, which no other source of Quarkus's settings can override. */
    public Map<String, String> quarkusSettings() {
        var values = new HashMap<>(Map.of(Setting.HTTP_HOST.name(), host));
        if (certificate.isPresent()) {
            values.put("quarkus.http.insecure-requests", "disabled");
            values.put("quarkus.http.ssl-port", Integer.toString(port));
        }
        oidc.ifPresent(provider -> values.putAll(provider.quarkusSettings()));
        return values;
    }

    @Internal
    public boolean isOpen() {
        return passwords.isEmpty() && oidc.isEmpty();
    }

    boolean isUnencryptedOnANetwork() {
        return certificate.isEmpty() && !Loopback.resolves(host);
    }

    String host() {
        return host;
    }

    Optional<Passwords> passwords() {
        return passwords;
    }

    Optional<OidcProvider> oidc() {
        return oidc;
    }

    Optional<OwnCertificate> certificate() {
        return certificate;
    }
}
