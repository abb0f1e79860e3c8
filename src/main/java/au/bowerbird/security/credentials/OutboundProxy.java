package au.bowerbird.security.credentials;

import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import java.util.Optional;
import org.apache.http.HttpHost;
import org.apache.http.auth.AuthScope;
import org.apache.http.auth.UsernamePasswordCredentials;
import org.apache.http.client.config.AuthSchemes;
import org.apache.http.client.utils.URIUtils;
import org.apache.http.impl.client.BasicCredentialsProvider;
import org.apache.http.impl.client.HttpClientBuilder;
import org.jspecify.annotations.Nullable;

/** The HTTP proxy on the way to the FHIR server and its token endpoint. */
record OutboundProxy(HttpHost host, @Nullable String user, @Nullable Secret password) {
    static Optional<OutboundProxy> from(Settings settings) {
        if (settings.anySet(Setting.PROXY_USER, Setting.PROXY_PASSWORD)) {
            settings.get(Setting.PROXY_PASSWORD).reveal(); // to find a bad file now
            return Optional.of(new OutboundProxy(
                    URIUtils.extractHost(settings.get(Setting.PROXY_URL)),
                    settings.get(Setting.PROXY_USER),
                    settings.get(Setting.PROXY_PASSWORD)));
        }
        return settings.find(Setting.PROXY_URL).map(url -> new OutboundProxy(URIUtils.extractHost(url), null, null));
    }

    void addTo(HttpClientBuilder client) {
        client.setProxy(host);
        if (user != null && password != null) {
            var credentials = new BasicCredentialsProvider();
            credentials.setCredentials(
                    new AuthScope(host, AuthScope.ANY_REALM, AuthSchemes.BASIC),
                    new UsernamePasswordCredentials(user, password.reveal()));
            client.setDefaultCredentialsProvider(credentials);
        }
    }
}
