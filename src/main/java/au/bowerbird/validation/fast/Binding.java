package au.bowerbird.validation.fast;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An element's binding to a value set. If it is not required, only a code that is wrong in itself is an error. */
record Binding(String valueSet, boolean required) {
    /** Additional bindings for these purposes only document. */
    private static final Set<String> UNTESTED_PURPOSES = Set.of("component", "candidate", "starter", "ui");

    /** Gives null where the HL7 validator checks no value set. */
    static @Nullable Binding of(JsonNode binding) {
        String strength = binding.path("strength").asText();
        if (!binding.has("valueSet") || strength.equals("example")) {
            return null;
        }
        // A member of an extensible set is also in its maximum set; the rest is left to the HL7 validator.
        boolean capped = strength.equals("extensible")
                && binding.findValuesAsText("url").stream().anyMatch(url -> url.endsWith("-maxValueSet"));
        return new Binding(binding.path("valueSet").asText(), capped || strength.equals("required"));
    }

    /** The additional bindings that are only preferred. */
    static List<Binding> preferredBy(JsonNode binding) {
        return additional(binding)
                .filter(extra -> part(extra, "purpose").equals("preferred"))
                .map(extra -> new Binding(part(extra, "valueSet"), false))
                .toList();
    }

    static boolean isUnderstood(JsonNode binding) {
        return additional(binding)
                .map(extra -> part(extra, "purpose"))
                .allMatch(purpose -> purpose.equals("preferred") || UNTESTED_PURPOSES.contains(purpose));
    }

    private static Stream<JsonNode> additional(JsonNode binding) {
        return binding.path("extension").valueStream().filter(extra -> !part(extra, "purpose")
                .isEmpty());
    }

    private static String part(JsonNode extension, String name) {
        return extension
                .path("extension")
                .valueStream()
                .filter(part -> part.path("url").asText().equals(name))
                .map(part -> part.path("valueCode")
                        .asText(part.path("valueCanonical").asText()))
                .findFirst()
                .orElse("");
    }
}
