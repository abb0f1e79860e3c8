package au.bowerbird.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import javax.net.ssl.SSLContext;
import org.apache.http.client.config.CookieSpecs;
import org.apache.http.client.config.RequestConfig;
import org.apache.http.client.methods.RequestBuilder;
import org.apache.http.entity.StringEntity;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClientBuilder;
import org.apache.http.util.EntityUtils;

/** An HTTP client that keeps cookies, follows no redirect, and sends a path and headers exactly as written. */
final class Browser {
    record Page(int status, String location, String challenge, String body) {}

    private final String base;
    private final CloseableHttpClient http;

    Browser(String base, SSLContext tls) {
        this.base = base;
        http = HttpClientBuilder.create()
                .setSSLContext(tls)
                .disableRedirectHandling()
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setNormalizeUri(false)
                        .setAuthenticationEnabled(false)
                        .setCookieSpec(CookieSpecs.STANDARD)
                        .setSocketTimeout(60_000)
                        .build())
                .build();
    }

    static String basic(String name, String password) {
        return "Basic " + Base64.getEncoder().encodeToString((name + ":" + password).getBytes(UTF_8));
    }

    /** @param headers a name, its value, and so on */
    Page ask(String method, String path, String... headers) {
        return send(RequestBuilder.create(method), path, headers);
    }

    Page post(String path, String body, String... headers) {
        return send(RequestBuilder.post().setEntity(new StringEntity(body, UTF_8)), path, headers);
    }

    private Page send(RequestBuilder request, String path, String... headers) {
        request.setUri(path.startsWith("/") ? base + path : path);
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        try (var response = http.execute(request.build())) {
            var location = response.getFirstHeader("Location");
            var challenge = response.getFirstHeader("WWW-Authenticate");
            return new Page(
                    response.getStatusLine().getStatusCode(),
                    location == null ? "" : location.getValue(),
                    challenge == null ? "" : challenge.getValue(),
                    response.getEntity() == null ? "" : EntityUtils.toString(response.getEntity(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
