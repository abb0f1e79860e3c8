package au.bowerbird.validation.fast;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An element's binding to a value set. If it is not required, only a code that is wrong in itself is an error. */
record Binding(String valueSet, boolean required) {
    /** Additional bindings for these purposes only document. */
    private static final Set<String> UNTESTED_PURPOSES = Set.of("component", "candidate", "starter", "ui");

    /** Null where the HL7 validator checks no value set. */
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

    static boolean isUnderstood(JsonNode binding) {
        return binding.findParents("url").stream()
                .filter(part -> part.path("url").asText().equals("purpose"))
                .allMatch(purpose ->
                        UNTESTED_PURPOSES.contains(purpose.path("valueCode").asText()));
    }
}
