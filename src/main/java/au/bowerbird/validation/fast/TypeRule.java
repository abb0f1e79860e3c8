package au.bowerbird.validation.fast;

import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * A type that an element may have.
 *
 * @param implicit whether the definition, not the element, tells the type: ids, extension URLs and resource parts
 * @param profiles the element must meet one of these; if the definition names none, the type's own
 * @param targets the profiles of what a reference may point to
 */
record TypeRule(String code, boolean implicit, List<String> profiles, List<String> targets) {
    static final String BACKBONE = "BackboneElement";

    static List<TypeRule> allOf(JsonNode element) {
        List<TypeRule> types = new ArrayList<>();
        for (JsonNode type : element.path("type")) {
            // The HL7 validator tries only the first profile of a choice's type.
            boolean ambiguous =
                    element.path("type").size() > 1 && type.path("profile").size() > 1;
            if (!ambiguous && !type.has("aggregation") && !type.has("_profile")) {
                types.add(of(type, element.path("base").path("path").asText()));
            }
        }
        return types;
    }

    private static TypeRule of(JsonNode type, String basePath) {
        String code = type.path("code").asText().intern();
        boolean isSystemType = code.startsWith("http://hl7.org/fhirpath/");
        if (isSystemType) {
            code = basePath.equals("Resource.id")
                    ? "id"
                    : type.findPath("valueUrl").asText(type.findPath("valueUri").asText());
        }
        List<String> profiles = texts(type.path("profile"));
        return new TypeRule(
                code,
                isSystemType || code.equals(BACKBONE),
                profiles.isEmpty() ? List.of((Definitions.FHIR + code).intern()) : profiles,
                texts(type.path("targetProfile")));
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }

    boolean allows(Node element) {
        return implicit || element.is(code);
    }
}
