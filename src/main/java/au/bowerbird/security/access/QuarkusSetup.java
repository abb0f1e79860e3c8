package au.bowerbird.security.access;

import io.quarkus.oidc.Oidc;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.jboss.logging.Logger;

/** Hands Quarkus the certificate and the OIDC provider as it starts, so that neither takes a rebuild. */
@Singleton
class QuarkusSetup implements HttpServerOptionsCustomizer {
    private static final Logger LOG = Logger.getLogger(QuarkusSetup.class);

    private final HttpAccess access;

    QuarkusSetup(HttpAccess access) {
        this.access = access;
    }

    void addProvider(@Observes Oidc oidc) {
        access.oidc().ifPresent(provider -> oidc.create(provider.tenant()));
    }

    @Override
    public void customizeHttpsServer(HttpServerOptions options) {
        access.certificate().ifPresent(own -> options.setKeyCertOptions(KeyCertOptions.wrap(own)));
    }

    @Override
    public void customizeHttpServer(HttpServerOptions options) {
        if (access.isUnencryptedOnANetwork()) {
            LOG.warn("HTTP is not encrypted: set BOWERBIRD_HTTP_TLS_CERTIFICATE, unless a proxy in front does TLS");
        }
    }
}
