package au.bowerbird.security.credentials;

import java.io.IOException;
import java.net.URI;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Locale;
import org.apache.http.HttpEntityEnclosingRequest;
import org.apache.http.HttpRequest;
import org.apache.http.HttpRequestInterceptor;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.protocol.HttpContext;
import org.apache.http.util.EntityUtils;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.http.ContentStreamProvider;
import software.amazon.awssdk.http.SdkHttpMethod;
import software.amazon.awssdk.http.SdkHttpRequest;
import software.amazon.awssdk.http.auth.aws.signer.AwsV4HttpSigner;
import software.amazon.awssdk.http.auth.spi.signer.HttpSigner;

/** Signs each request with AWS Signature Version 4. */
record AwsSignature(AwsCredentialsProvider keys, String region, String service, InstantSource clock)
        implements HttpRequestInterceptor {
    @Override
    public void process(HttpRequest request, HttpContext context) throws IOException {
        if (service.equals("healthlake") && !request.containsHeader("x-amz-fhir-history-consistency-level")) {
            // A write is then in the search index at once, so a conditional create finds it.
            request.setHeader("x-amz-fhir-history-consistency-level", "strong");
        }
        var origin = URI.create(HttpClientContext.adapt(context).getTargetHost().toURI());
        var unsigned = SdkHttpRequest.builder()
                .method(SdkHttpMethod.fromValue(request.getRequestLine().getMethod()))
                .uri(origin.resolve(request.getRequestLine().getUri()));
        for (var header : request.getAllHeaders()) {
            // A proxy on the way may change the others.
            if (header.getName().toLowerCase(Locale.ROOT).matches("content-(type|length)|x-amz-.*")) {
                unsigned.appendHeader(header.getName(), header.getValue());
            }
        }
        byte[] body = request instanceof HttpEntityEnclosingRequest post && post.getEntity() != null
                ? EntityUtils.toByteArray(post.getEntity())
                : new byte[0];
        var identity = identity();
        AwsV4HttpSigner.create()
                .sign(signing -> signing.identity(identity)
                        .request(unsigned.build())
                        .payload(ContentStreamProvider.fromByteArrayUnsafe(body))
                        .putProperty(AwsV4HttpSigner.REGION_NAME, region)
                        .putProperty(AwsV4HttpSigner.SERVICE_SIGNING_NAME, service)
                        .putProperty(HttpSigner.SIGNING_CLOCK, clock.withZone(ZoneOffset.UTC)))
                .request()
                .forEachHeader((name, values) -> request.setHeader(name, String.join(",", values)));
    }

    private AwsCredentials identity() throws CredentialsException {
        try {
            return keys.resolveCredentials();
        } catch (SdkException | IllegalArgumentException | IllegalStateException e) {
            // Its own message may quote a line of the credentials file.
            throw new CredentialsException(
                    "no AWS credentials were found: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give this machine a role");
        }
    }
}
