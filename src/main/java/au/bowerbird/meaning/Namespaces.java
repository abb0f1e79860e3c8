package au.bowerbird.meaning;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The URIs of senders' identifier and code systems. */
public final class Namespaces {
    private static final Pattern OID = Pattern.compile("(?:urn:oid:)?([0-2](?:\\.(?:0|[1-9]\\d*)){3,})");
    private static final Pattern UUID_FORM =
            Pattern.compile("(?i)(?:urn:uuid:)?(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})");
    private static final Pattern URI_FORM =
            Pattern.compile("(?:https?://|urn:(?!oid:|uuid:))[\\w.~:/?#@!$&'()*+,;=%-]+");

    private Namespaces() {}

    /** The URI of an OID, UUID or URI; nothing for any other name. */
    public static Optional<String> uriOf(String universalId) {
        if (universalId.isEmpty()) {
            return Optional.empty();
        }
        Matcher oid = OID.matcher(universalId);
        if (oid.matches()) {
            return Optional.of("urn:oid:" + oid.group(1));
        }
        Matcher uuid = UUID_FORM.matcher(universalId);
        if (uuid.matches()) {
            return Optional.of("urn:uuid:" + uuid.group(1).toLowerCase(Locale.ROOT));
        }
        return URI_FORM.matcher(universalId).matches() ? Optional.of(universalId) : Optional.empty();
    }

    /** A URI for a system that has only a name. */
    public static String own(String kind, String... names) {
        StringBuilder uri = new StringBuilder("urn:bowerbird:").append(kind);
        for (String name : names) {
            uri.append(':').append(URLEncoder.encode(name, UTF_8).replace("+", "%20"));
        }
        return uri.toString();
    }
}
