package au.bowerbird.validation.fast;

import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An element's fixed value or pattern. */
record ExpectedValue(JsonNode json, boolean fixed) {
    /** The forms whose comparison is plain. */
    static final Set<String> PROPERTIES = Set.of(
            "fixedUri",
            "fixedCode",
            "fixedString",
            "fixedBoolean",
            "patternUri",
            "patternCode",
            "patternString",
            "patternCoding",
            "patternCodeableConcept");

    static @Nullable ExpectedValue of(JsonNode element) {
        for (String property : PROPERTIES) {
            if (element.has(property)) {
                return new ExpectedValue(element.get(property), property.startsWith("fixed"));
            }
        }
        return null;
    }

    /** A fixed value allows no extension. */
    boolean allows(Node element) {
        return matches(element) && !(fixed && element.child("extension") != null);
    }

    boolean matches(Node element) {
        return matches(json, element);
    }

    private static boolean matches(JsonNode expected, Node element) {
        if (expected.isValueNode()) {
            return expected.asText().equals(element.value());
        }
        for (Map.Entry<String, JsonNode> part : expected.properties()) {
            JsonNode values = part.getValue();
            for (int i = 0; i < (values.isArray() ? values.size() : 1); i++) {
                if (!hasChild(element, part.getKey(), values.isArray() ? values.get(i) : values)) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean hasChild(Node element, String name, JsonNode expected) {
        for (int i = 0; i < element.childCount(); i++) {
            Node child = element.childAt(i);
            if (child.name().equals(name) && matches(expected, child)) {
                return true;
            }
        }
        return false;
    }
}
