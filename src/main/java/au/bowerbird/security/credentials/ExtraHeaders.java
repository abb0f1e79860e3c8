package au.bowerbird.security.credentials;

import au.bowerbird.settings.Secret;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.SetupException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.http.Header;
import org.apache.http.HttpRequest;
import org.apache.http.HttpRequestInterceptor;
import org.apache.http.message.BasicHeader;
import org.apache.http.protocol.HttpContext;

/** The headers that a site adds to each request, one on each line of a secret. */
record ExtraHeaders(Secret lines) implements HttpRequestInterceptor {
    private static final Pattern HEADER = Pattern.compile("([\\w!#$%&'*+.^`|~-]+) *: *(\\p{Graph}\\p{Print}*)");
    private static final Pattern OF_THE_REQUEST =
            Pattern.compile("(?i)host|connection|transfer-encoding|content-(length|type|encoding)");

    @Override
    public void process(HttpRequest request, HttpContext context) throws CredentialsException {
        try {
            var headers = read();
            headers.forEach(header -> request.removeHeaders(header.getName()));
            headers.forEach(request::addHeader);
        } catch (SetupException fileGoneBad) {
            throw new CredentialsException(String.valueOf(fileGoneBad.getMessage()));
        }
    }

    /** Throws {@link SetupException}, which quotes nothing. */
    List<Header> read() {
        var headers = new ArrayList<Header>();
        var all =
                lines.reveal().replace("\uFEFF", "").lines().map(String::strip).toList();
        for (int i = 0; i < all.size(); i++) {
            var header = HEADER.matcher(all.get(i));
            var place = "line " + (i + 1) + " of " + Setting.FHIR_HEADERS.name();
            if (all.get(i).isEmpty()) {
                continue;
            } else if (!header.matches()) {
                throw new SetupException(place + " must be like Name: value, in ASCII.");
            } else if (OF_THE_REQUEST.matcher(header.group(1)).matches()) {
                throw new SetupException(place + " names a header that each request sets for itself.");
            }
            headers.add(new BasicHeader(header.group(1), header.group(2)));
        }
        return headers;
    }
}
