package au.bowerbird.security.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.security.tls.KeyFile;
import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import com.google.common.hash.Hashing;
import io.quarkus.oidc.OidcTenantConfig;
import io.quarkus.oidc.runtime.OidcTenantConfig.ApplicationType;
import io.quarkus.oidc.runtime.OidcUtils;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** The site's OpenID Connect provider, in quarkus-oidc's terms: bearer tokens for the API, log-in for the console. */
final class OidcProvider {
    private static final String TRUST = "oidc";
    private static final String REDIRECT_PATH = "/login";

    /** How long after its ID token expires a session can still be renewed, if the provider agrees. */
    private static final Duration RENEWABLE_FOR = Duration.ofMinutes(30);

    private final URI issuer;
    private final String clientId;
    private final Optional<String> clientSecret;
    private final String audience;
    private final String rolesClaim;
    private final Optional<Path> ca;

    private OidcProvider(Settings settings) {
        issuer = settings.get(Setting.OIDC_ISSUER);
        clientId = settings.get(Setting.OIDC_CLIENT_ID);
        clientSecret = settings.find(Setting.OIDC_CLIENT_SECRET).map(Secret::reveal);
        audience = settings.find(Setting.OIDC_AUDIENCE).orElse(clientId);
        rolesClaim = settings.get(Setting.OIDC_ROLES_CLAIM);
        ca = settings.find(Setting.OIDC_TLS_CA);
        ca.ifPresent(file -> new KeyFile(file, null).certificates()); // so that a bad file is named
    }

    static Optional<OidcProvider> from(Settings settings) {
        boolean wanted = settings.anySet(
                Setting.OIDC_ISSUER,
                Setting.OIDC_CLIENT_ID,
                Setting.OIDC_CLIENT_SECRET,
                Setting.OIDC_AUDIENCE,
                Setting.OIDC_TLS_CA);
        return wanted ? Optional.of(new OidcProvider(settings)) : Optional.empty();
    }

    Map<String, String> quarkusSettings() {
        return ca.map(file -> Map.of("quarkus.tls." + TRUST + ".trust-store.pem.certs", file.toString()))
                .orElse(Map.of());
    }

    OidcTenantConfig tenant() {
        var tenant = OidcTenantConfig.authServerUrl(issuer.toString())
                .tenantId(OidcUtils.DEFAULT_TENANT_ID)
                .applicationType(ApplicationType.HYBRID)
                .clientId(clientId);
        clientSecret.ifPresent(tenant::credentials);
        ca.ifPresent(file -> tenant.tlsConfigurationName(TRUST));
        tenant.roles().roleClaimPath(rolesClaim).end();
        tenant.token()
                .audience(audience, clientId) // an ID token is always for the client
                .allowJwtIntrospection(false)
                .allowOpaqueTokenIntrospection(false)
                .refreshExpired()
                .end();
        var logIn = tenant.authentication()
                .redirectPath(REDIRECT_PATH)
                .restorePathAfterRedirect()
                .scopes("profile")
                .pkceRequired()
                .nonceRequired()
                .sessionAgeExtension(RENEWABLE_FOR);
        // The same on every node, so that one can finish a log-in that another began.
        clientSecret.ifPresent(secret -> logIn.stateSecret(
                Hashing.sha256().hashString("state " + secret, UTF_8).toString()));
        return logIn.end().build();
    }
}
