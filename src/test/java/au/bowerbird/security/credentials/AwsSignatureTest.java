package au.bowerbird.security.credentials;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import org.apache.http.HttpHost;
import org.apache.http.HttpRequest;
import org.apache.http.client.protocol.HttpClientContext;
import org.apache.http.entity.StringEntity;
import org.apache.http.message.BasicHttpEntityEnclosingRequest;
import org.apache.http.message.BasicHttpRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.core.exception.SdkClientException;

/** The keys, time and signatures are those of the Signature Version 4 test suite that AWS publishes. */
class AwsSignatureTest {
    private static final String KEY = "wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY";

    @ParameterizedTest
    @CsvSource({
        "/, application/x-www-form-urlencoded, d3875051da38690788ef43de4db0d8f280229d82040bfac253562e56c3f20e0b",
        "/, application/x-www-form-urlencoded; charset=utf-8, 328d1b9eaadca9f5818ef05e8392801e091653bafec24fcab71e7344e7f51422",
        // The form of a request to a proxy.
        "https://example.amazonaws.com/, application/x-www-form-urlencoded, d3875051da38690788ef43de4db0d8f280229d82040bfac253562e56c3f20e0b"
    })
    void aFormIsSignedAsPublished(String url, String type, String signature) throws IOException {
        var post = new BasicHttpEntityEnclosingRequest("POST", url);
        post.setEntity(new StringEntity("Param1=value1"));
        post.setHeader("Content-Type", type);
        post.setHeader("Content-Length", "13");
        post.setHeader("Accept", "application/fhir+json");

        sign(post, "service", () -> AwsBasicCredentials.create("AKIDEXAMPLE", KEY));

        assertThat(post.getFirstHeader("Authorization").getValue())
                .isEqualTo("AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20150830/us-east-1/service/aws4_request,"
                        + " SignedHeaders=content-length;content-type;host;x-amz-content-sha256;x-amz-date, Signature="
                        + signature);
        assertThat(post.getFirstHeader("X-Amz-Date").getValue()).isEqualTo("20150830T123600Z");
    }

    @Test
    void aRolesTokenAndHealthLakesConsistencyLevelAreSentAndSigned() throws IOException {
        var get = new BasicHttpRequest("GET", "/datastore/1/r4/Patient?identifier=a%7Cb,c");

        sign(get, "healthlake", () -> AwsSessionCredentials.create("AKIDEXAMPLE", KEY, "session"));

        assertThat(get.getFirstHeader("X-Amz-Security-Token").getValue()).isEqualTo("session");
        assertThat(get.getFirstHeader("x-amz-fhir-history-consistency-level").getValue())
                .isEqualTo("strong");
        assertThat(get.getFirstHeader("Authorization").getValue())
                .contains("x-amz-fhir-history-consistency-level;x-amz-security-token");
    }

    @Test
    void missingKeysAreNamedAndNothingIsQuoted() {
        assertThatThrownBy(() -> sign(new BasicHttpRequest("GET", "/"), "healthlake", () -> {
                    throw SdkClientException.create("bad line: hush");
                }))
                .isInstanceOf(CredentialsException.class)
                .hasMessageContaining("AWS_ACCESS_KEY_ID")
                .hasMessageNotContaining("hush");
    }

    private static void sign(HttpRequest request, String service, AwsCredentialsProvider keys) throws IOException {
        var context = HttpClientContext.create();
        context.setTargetHost(new HttpHost("example.amazonaws.com", 443, "https"));
        new AwsSignature(keys, "us-east-1", service, () -> Instant.parse("2015-08-30T12:36:00Z"))
                .process(request, context);
    }
}
