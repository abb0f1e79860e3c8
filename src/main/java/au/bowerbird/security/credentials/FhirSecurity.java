package au.bowerbird.security.credentials;

import au.bowerbird.security.tls.OwnCertificate;
import au.bowerbird.security.tls.Tls;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.net.URI;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.http.HttpRequest;
import org.apache.http.HttpResponse;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.methods.RequestBuilder;
import org.apache.http.client.utils.URIUtils;
import org.apache.http.impl.NoConnectionReuseStrategy;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClientBuilder;
import org.apache.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;

/** Gives the FHIR server's HTTP client the proxy, TLS set-up, headers and credentials that the settings describe. */
public final class FhirSecurity implements Consumer<HttpClientBuilder> {
    private final Settings settings;
    private final InstantSource clock;
    private final @Nullable SSLContext tls;
    private final Optional<OutboundProxy> proxy;
    private final Optional<ExtraHeaders> headers;
    private final Optional<Credentials> credentials;

    /** Reads every secret and key once, and throws {@link SetupException} for a bad one. Calls no server. */
    public FhirSecurity(Settings settings, InstantSource clock) {
        this.settings = settings;
        this.clock = clock;
        tls = tls(settings);
        proxy = OutboundProxy.from(settings);
        headers = settings.find(Setting.FHIR_HEADERS).map(ExtraHeaders::new);
        credentials = credentials();
    }

    @Override
    public void accept(HttpClientBuilder client) {
        client.setSSLContext(tls);
        proxy.ifPresent(chosen -> chosen.addTo(client));
        headers.ifPresent(client::addInterceptorLast);
        settings.find(Setting.AWS_REGION)
                .ifPresent(region -> client.addInterceptorLast(new AwsSignature(
                        DefaultCredentialsProvider.builder().build(),
                        region,
                        settings.get(Setting.AWS_SERVICE),
                        clock)));
        credentials.ifPresent(chosen -> client.addInterceptorLast((HttpRequest request, HttpContext context) ->
                        request.setHeader("Authorization", header(chosen)))
                .addInterceptorLast((HttpResponse response, HttpContext context) -> {
                    if (response.getStatusLine().getStatusCode() == 401) {
                        chosen.refused();
                    }
                }));
    }

    private static String header(Credentials credentials) throws CredentialsException {
        try {
            return credentials.header();
        } catch (SetupException fileGoneBad) {
            throw new CredentialsException(String.valueOf(fileGoneBad.getMessage()));
        }
    }

    private static @Nullable SSLContext tls(Settings settings) {
        var own = OwnCertificate.from(
                settings, Setting.FHIR_TLS_CERTIFICATE, Setting.FHIR_TLS_KEY, Setting.FHIR_TLS_PASSWORD);
        var ca = settings.find(Setting.FHIR_TLS_CA);
        if (own.isEmpty() && ca.isEmpty()) {
            return null;
        } else if (!settings.get(Setting.FHIR_URL).getScheme().equals("https")) {
            throw new SetupException("the bowerbird.fhir.tls settings need a BOWERBIRD_FHIR_URL that starts https.");
        }
        return Tls.client(own.orElse(null), ca.orElse(null));
    }

    private Optional<Credentials> credentials() {
        boolean header = headers.stream()
                .flatMap(extra -> extra.read().stream())
                .anyMatch(line -> line.getName().equalsIgnoreCase("Authorization"));
        boolean aws = settings.anySet(Setting.AWS_REGION);
        boolean basic = settings.anySet(Setting.FHIR_USER, Setting.FHIR_PASSWORD);
        boolean bearer = settings.anySet(Setting.FHIR_TOKEN);
        boolean secret = settings.anySet(Setting.OAUTH_CLIENT_SECRET);
        boolean smart = settings.anySet(
                Setting.OAUTH_CERTIFICATE, Setting.OAUTH_KEY, Setting.OAUTH_KEY_ID, Setting.OAUTH_KEY_PASSWORD);
        boolean oauth = secret
                || smart
                || settings.anySet(Setting.OAUTH_TOKEN_URL, Setting.OAUTH_CLIENT_ID, Setting.OAUTH_SCOPE);
        if ((secret && smart)
                || Stream.of(basic, bearer, oauth, aws, header)
                                .filter(set -> set)
                                .count()
                        > 1) {
            throw new SetupException("the FHIR server takes one kind of credentials: set only one of"
                    + " bowerbird.fhir.password, .token, .oauth.client-secret, .oauth.key or .certificate, .aws.region,"
                    + " and an Authorization line in .headers.");
        } else if (basic) {
            var user = settings.get(Setting.FHIR_USER);
            var password = settings.get(Setting.FHIR_PASSWORD);
            return tried(() -> Credentials.basic(user, password.reveal()));
        } else if (bearer) {
            var token = settings.get(Setting.FHIR_TOKEN);
            return tried(() -> Credentials.bearer(token.reveal()));
        }
        return oauth ? Optional.of(accessTokens(smart)) : Optional.empty();
    }

    private static Optional<Credentials> tried(Credentials credentials) {
        try {
            credentials.header();
            return Optional.of(credentials);
        } catch (CredentialsException e) {
            throw new SetupException(e.getMessage() + ".", e);
        }
    }

    private Credentials accessTokens(boolean smart) {
        var endpoint = settings.get(Setting.OAUTH_TOKEN_URL);
        var proof = smart
                ? new SignedAssertion(settings, clock)
                : ClientProof.secret(settings.get(Setting.OAUTH_CLIENT_ID), settings.get(Setting.OAUTH_CLIENT_SECRET));
        proof.addTo(RequestBuilder.post(endpoint)); // a trial, to find a bad key or secret file now
        var scope = smart // SMART and Entra require one
                ? settings.get(Setting.OAUTH_SCOPE)
                : settings.find(Setting.OAUTH_SCOPE).orElse(null);
        return new AccessTokens(tokenClient(endpoint), endpoint, proof, scope, clock);
    }

    private CloseableHttpClient tokenClient(URI endpoint) {
        int timeout = (int) settings.get(Setting.FHIR_TIMEOUT).toMillis();
        var client = HttpClientBuilder.create();
        proxy.ifPresent(chosen -> chosen.addTo(client));
        // A gateway may stand before both, and its key must go nowhere else.
        if (URIUtils.extractHost(endpoint).equals(URIUtils.extractHost(settings.get(Setting.FHIR_URL)))) {
            headers.ifPresent(client::addInterceptorLast);
        }
        return client.setSSLContext(tls)
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setConnectTimeout(timeout)
                        .setSocketTimeout(timeout)
                        .setAuthenticationEnabled(false)
                        .build())
                .setConnectionReuseStrategy(NoConnectionReuseStrategy.INSTANCE) // it would go stale between tokens
                .disableAutomaticRetries()
                .disableRedirectHandling() // the secret goes to the configured address alone
                .disableCookieManagement()
                .setUserAgent("Bowerbird")
                .build();
    }
}
