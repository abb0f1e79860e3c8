package au.bowerbird.security.credentials;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.util.Optional;
import org.apache.http.HttpException;
import org.apache.http.HttpHost;
import org.apache.http.HttpRequest;
import org.apache.http.auth.AUTH;
import org.apache.http.auth.UsernamePasswordCredentials;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.client.utils.URIUtils;
import org.apache.http.impl.auth.BasicScheme;
import org.apache.http.impl.client.HttpClientBuilder;
import org.apache.http.message.BasicHeader;
import org.apache.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** The HTTP proxy on the way to the FHIR server and its token endpoint. */
record OutboundProxy(HttpHost host, @Nullable String user, @Nullable Secret password) {
    static Optional<OutboundProxy> from(Settings settings) {
        if (!settings.anySet(Setting.PROXY_USER, Setting.PROXY_PASSWORD)) {
            return settings.find(Setting.PROXY_URL)
                    .map(url -> new OutboundProxy(URIUtils.extractHost(url), null, null));
        }
        var host = URIUtils.extractHost(settings.get(Setting.PROXY_URL));
        settings.get(Setting.PROXY_PASSWORD).reveal(); // to find a bad file now
        return Optional.of(
                new OutboundProxy(host, settings.get(Setting.PROXY_USER), settings.get(Setting.PROXY_PASSWORD)));
    }

    void addTo(HttpClientBuilder client) {
        client.setProxy(host).addInterceptorLast(this::signIn);
    }

    /** Unasked, since a proxy may ask by closing the connection. The client then signs a tunnel's CONNECT too. */
    private void signIn(HttpRequest request, HttpContext context) throws HttpException, CredentialsException {
        if (user != null && password != null) {
            var basic = new BasicScheme(UTF_8);
            basic.processChallenge(new BasicHeader(AUTH.PROXY_AUTH, "Basic"));
            try {
                HttpClientContext.adapt(context)
                        .getProxyAuthState()
                        .update(basic, new UsernamePasswordCredentials(user, password.reveal()));
            } catch (SetupException fileGoneBad) {
                throw new CredentialsException(String.valueOf(fileGoneBad.getMessage()));
            }
        }
    }
}
