package au.bowerbird.security.credentials;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.settings.Secret;
import java.net.URLEncoder;
import org.apache.http.client.methods.RequestBuilder;

/** How we show a token endpoint who we are. */
interface ClientProof {
    void addTo(RequestBuilder tokenRequest);

    /** RFC 6749 section 2.3.1: HTTP Basic, with both parts form-encoded first. */
    static ClientProof secret(String clientId, Secret secret) {
        return request -> request.setHeader(
                "Authorization",
                Credentials.basic(URLEncoder.encode(clientId, UTF_8), URLEncoder.encode(secret.reveal(), UTF_8)));
    }
}
