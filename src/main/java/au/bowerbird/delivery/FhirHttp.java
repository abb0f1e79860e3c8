package au.bowerbird.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.Patience;
import au.bowerbird.delivery.server.SearchesByPost;
import au.bowerbird.delivery.server.ServerFailure;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.api.ServerValidationModeEnum;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.http.HttpRequest;
import org.apache.http.HttpResponse;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.methods.HttpGet;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.client.utils.DateUtils;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClientBuilder;
import org.apache.http.protocol.HttpContext;
import org.apache.http.util.EntityUtils;

/** The one HTTP client to the FHIR server. Any answer but a JSON success becomes a {@link ServerFailure}. */
public final class FhirHttp {
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
    /** More than the most workers. */
    private static final int CONNECTIONS = 64;

    private static final int MAX_ERROR_BYTES = 256 << 10;
    private static final Duration MAX_RETRY_AFTER = Duration.ofHours(1);

    private static final Pattern OUR_OWN_HEADERS =
            Pattern.compile("(?i)host|(proxy-)?connection|user-agent|cache-control|prefer|(accept|content).*");
    private static final int SHORTEST_SECRET = 4;

    final Patience patience;
    private final URI base;
    private final CloseableHttpClient http;

    /** Every request has the whole time-out. */
    public FhirHttp(URI base, Duration timeout, Consumer<HttpClientBuilder> security) {
        this(base, timeout, timeout, security);
    }

    /** @param security adds credentials and TLS settings; its interceptors see an answer before ours does */
    public FhirHttp(URI base, Duration timeout, Duration leastPatience, Consumer<HttpClientBuilder> security) {
        this.base = base;
        patience = new Patience(leastPatience, timeout, InstantSource.system());
        var builder = HttpClientBuilder.create()
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setConnectTimeout(CONNECT_TIMEOUT_MILLIS)
                        .setConnectionRequestTimeout(CONNECT_TIMEOUT_MILLIS)
                        .setSocketTimeout((int) timeout.toMillis())
                        .build())
                .setMaxConnPerRoute(CONNECTIONS)
                .setMaxConnTotal(CONNECTIONS)
                .disableAutomaticRetries() // only we know whether a write is safe to repeat
                .disableRedirectHandling() // patient data goes to the configured address alone
                .disableCookieManagement()
                .disableConnectionState()
                .addInterceptorLast(FhirHttp::addHeaders);
        security.accept(builder);
        http = builder.addInterceptorLast(patience::limit)
                .addInterceptorLast(FhirHttp::requireSuccess)
                .addInterceptorLast(patience::noteAnswer)
                .build();
    }

    /** The client for camel-fhir. */
    public IGenericClient hapiClient() {
        var context = FhirJson.context();
        context.getRestfulClientFactory().setServerValidationMode(ServerValidationModeEnum.NEVER);
        context.getRestfulClientFactory().setHttpClient(new SearchesByPost(http));

        return context.newRestfulGenericClient(base.toString());
    }

    @Internal
    public URI base() {
        return base;
    }

    /** Makes a request that camel-fhir has no route for. Throws {@link ServerFailure}. */
    @Internal
    public String get(String path) {
        try (var response = http.execute(new HttpGet(base + path))) {
            return EntityUtils.toString(response.getEntity(), UTF_8);
        } catch (IOException e) {
            throw ServerFailure.broken(e);
        }
    }

    private static void addHeaders(HttpRequest request, HttpContext context) {
        request.setHeader("Accept", "application/fhir+json");
        request.setHeader("User-Agent", "Bowerbird");
        if (!request.getRequestLine().getUri().endsWith("/metadata")) {
            request.setHeader("Cache-Control", "no-cache"); // HAPI reuses a search's result for a minute
        }
        request.setHeader("Prefer", isSearch(request) ? "handling=strict" : "return=minimal");
    }

    @Internal
    public static boolean isSearch(HttpRequest request) {
        var url = request.getRequestLine().getUri();
        return url.endsWith("/_search") || (request.getRequestLine().getMethod().equals("GET") && url.contains("?"));
    }

    private static void requireSuccess(HttpResponse response, HttpContext context) throws IOException {
        int status = response.getStatusLine().getStatusCode();
        var entity = response.getEntity();
        var type = response.getFirstHeader("Content-Type");
        if (status / 100 == 2
                && entity != null
                && type != null
                && type.getValue().contains("json")) {
            return;
        }
        var answer = entity == null ? "" : new String(entity.getContent().readNBytes(MAX_ERROR_BYTES), UTF_8);
        var retryAfter = response.getFirstHeader("Retry-After");
        throw ServerFailure.answered(
                status,
                withoutSecrets(answer, HttpClientContext.adapt(context).getRequest()),
                retryAfter == null ? Duration.ZERO : delay(retryAfter.getValue()));
    }

    /** A refusal is shown and journalled, and may quote the key that it refuses. */
    private static String withoutSecrets(String answer, HttpRequest request) {
        var secrets = Stream.of(request.getAllHeaders())
                .filter(header -> !OUR_OWN_HEADERS.matcher(header.getName()).matches())
                .map(header -> header.getValue().replaceFirst("^(Basic|Bearer) ", ""))
                .filter(value -> value.length() >= SHORTEST_SECRET)
                .toList();
        return secrets.stream().reduce(answer, (text, secret) -> text.replace(secret, "(secret)"));
    }

    /** Retry-After is seconds, or a date. */
    @SuppressWarnings("JavaUtilDate")
    private static Duration delay(String retryAfter) {
        var date = DateUtils.parseDate(retryAfter);
        var delay = date != null
                ? Duration.between(Instant.now(), date.toInstant())
                : Duration.ofSeconds(NumberUtils.toInt(retryAfter.strip()));
        return delay.compareTo(MAX_RETRY_AFTER) > 0 ? MAX_RETRY_AFTER : delay;
    }
}
