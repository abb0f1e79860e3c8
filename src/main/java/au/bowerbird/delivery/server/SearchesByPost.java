package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import java.io.IOException;
import org.apache.commons.lang3.StringUtils;
import org.apache.http.HttpHost;
import org.apache.http.HttpRequest;
import org.apache.http.client.methods.CloseableHttpResponse;
import org.apache.http.client.methods.HttpPost;
import org.apache.http.entity.ContentType;
import org.apache.http.entity.StringEntity;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.protocol.HttpContext;

/** Moves the query of a {@code _search} into its body, which keeps identifiers out of access logs. camel-fhir has no option for it. */
@Internal
public final class SearchesByPost extends CloseableHttpClient {
    private static final String SEARCH = "/_search?";

    private final CloseableHttpClient http;

    public SearchesByPost(CloseableHttpClient http) {
        this.http = http;
    }

    @Override
    protected CloseableHttpResponse doExecute(HttpHost host, HttpRequest request, HttpContext context)
            throws IOException {
        var url = request.getRequestLine().getUri();
        if (!url.contains(SEARCH)) {
            return http.execute(host, request, context);
        }
        var post = new HttpPost(StringUtils.substringBefore(url, "?"));
        post.setHeaders(request.getAllHeaders());
        post.setEntity(new StringEntity(
                StringUtils.substringAfter(url, "?"), ContentType.create("application/x-www-form-urlencoded")));
        return http.execute(host, post, context);
    }

    @Override
    public void close() throws IOException {
        http.close();
    }

    @Override
    @SuppressWarnings("deprecation") // the interface still has it
    public org.apache.http.params.HttpParams getParams() {
        return http.getParams();
    }

    @Override
    @SuppressWarnings("deprecation") // the interface still has it
    public org.apache.http.conn.ClientConnectionManager getConnectionManager() {
        return http.getConnectionManager();
    }
}
