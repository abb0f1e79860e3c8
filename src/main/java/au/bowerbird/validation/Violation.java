package au.bowerbird.validation;

import au.bowerbird.change.Internal;

/** One error in a resource. The message may quote the resource, so it must not reach a log. */
public record Violation(String location, String message) {
    static Violation ofUnknownExtension(String location, String url) {
        return new Violation(location, "The extension " + url + " is unknown");
    }

    @Internal
    public boolean isAnUnknownExtension() {
        return message.matches("The extension \\S+ is unknown");
    }
}
