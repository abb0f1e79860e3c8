package au.bowerbird.validation.fast;

import au.bowerbird.validation.fhirpath.Invariants;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hl7.fhir.validation.instance.utils.FHIRPathExpressionFixer;
import org.jspecify.annotations.Nullable;

/** A StructureDefinition's snapshot, compiled. Immutable. */
final class Profile {
    /** Extensions on a definition that make the HL7 validator check more. */
    private static final Pattern EXTRA_CHECKS = Pattern.compile(".*(imposeProfile|version-specific-use)");

    final String type;
    final ElementRule root;

    /** Whether this is the type's own definition, not a constraint on it. */
    final boolean definesType;

    /** The form of a primitive type's values. */
    final @Nullable Pattern format;

    private final Set<String> contexts = new HashSet<>();
    private final Set<String> partUrls = new HashSet<>();

    Profile(JsonNode definition, Invariants invariants) {
        type = definition.path("type").asText();
        definesType = !definition.path("derivation").asText().equals("constraint");
        JsonNode elements = definition.path("snapshot").path("element");
        root = new ElementRule(elements.path(0), invariants);
        Map<String, ElementRule> byId =
                new HashMap<>(Map.of(elements.path(0).path("id").asText(), root));
        String regex = null;
        for (int i = 1; i < elements.size(); i++) {
            JsonNode element = elements.get(i);
            add(element, new ElementRule(element, invariants), byId);
            if (element.path("path").asText().equals("Extension.extension.url") && element.has("fixedUri")) {
                partUrls.add(element.get("fixedUri").asText());
            }
            regex = element.path("path").asText().equals(type + ".value") ? regexOf(element) : regex;
        }
        for (JsonNode element : elements) {
            ElementRule rule = byId.get(element.path("id").asText());
            ElementRule content =
                    byId.get(element.path("contentReference").asText().replaceFirst(".*#", ""));
            if (rule != null && content != null && element.has("contentReference")) {
                rule.takeContentOf(content);
            }
        }
        format = regex == null ? null : Pattern.compile(FHIRPathExpressionFixer.fixRegex(regex));

        for (JsonNode context : definition.path("context")) {
            if (context.path("type").asText().equals("element") && !context.has("extension")) {
                contexts.add(context.path("expression").asText());
            }
        }
        if (elements.isEmpty()
                || definition.has("contextInvariant")
                || (type.equals("Extension")
                        && elements.get(0).path("isModifier").asBoolean())
                || definition.path("extension").findValuesAsText("url").stream()
                        .anyMatch(EXTRA_CHECKS.asMatchPredicate())) {
            root.markNotUnderstood();
        }
    }

    private void add(JsonNode element, ElementRule rule, Map<String, ElementRule> byId) {
        String id = element.path("id").asText();
        int dot = id.lastIndexOf('.');
        ElementRule parent = dot < 0 ? null : byId.get(id.substring(0, dot));
        boolean renamedChoice = element.path("base").path("path").asText().endsWith("[x]")
                && !element.path("path").asText().endsWith("[x]");
        if (parent == null || renamedChoice) {
            root.markNotUnderstood();
        } else {
            parent.add(id.substring(dot + 1), rule);
        }
        byId.put(id, rule);
    }

    private static @Nullable String regexOf(JsonNode value) {
        for (JsonNode extension : value.path("type").path(0).path("extension")) {
            if (extension.path("url").asText().endsWith("/regex")) {
                return extension.path("valueString").asText();
            }
        }
        return null;
    }

    /** Whether this extension may be put on that element. */
    boolean mayExtend(Node holder) {
        return contexts.contains(holder.type())
                || contexts.contains(holder.parent() == null ? "Resource" : "Element")
                || contexts.contains(holder.path());
    }

    /** Whether this profile of an extension defines a part with that relative URL. */
    boolean hasPart(String url) {
        return partUrls.contains(url);
    }
}
