package au.bowerbird.validation;

import au.bowerbird.change.Internal;

/** One error in a resource. The message may quote the resource, so it must not reach a log. */
public record Violation(String location, String message) {
    private static final String OF_AN_UNKNOWN_EXTENSION = "The extension %s is unknown";

    static Violation ofUnknownExtension(String location, String url) {
        return new Violation(location, OF_AN_UNKNOWN_EXTENSION.formatted(url));
    }

    @Internal
    public boolean isAnUnknownExtension() {
        return message.matches(OF_AN_UNKNOWN_EXTENSION.formatted("\\S+"));
    }
}
