package au.bowerbird.validation.fast;

import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.fhirpath.Invariants;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One element of a profile's snapshot, with its children and slices. It changes only while its profile is read. */
final class ElementRule {
    /** An element with any other property or extension may have a rule that this class would miss. */
    private static final Set<String> KNOWN_PROPERTIES = Set.of(
            "id",
            "path",
            "base",
            "extension",
            "sliceName",
            "slicing",
            "min",
            "max",
            "type",
            "contentReference",
            "binding",
            "constraint",
            "maxLength",
            "condition",
            "representation",
            "mustSupport",
            "isModifier",
            "isModifierReason",
            "isSummary",
            "meaningWhenMissing",
            "orderMeaning",
            "label");

    private static final Set<String> KNOWN_EXTENSIONS = Set.of(
            "minLength",
            "obligation",
            "elementdefinition-translatable",
            "structuredefinition-display-hint",
            "structuredefinition-explicit-type-name",
            "structuredefinition-normative-version",
            "structuredefinition-standards-status");

    /** Every element has ele-1, which {@link ResourceCheck} applies itself; the HL7 validator skips dom-3. */
    private static final Set<String> NOT_COMPILED = Set.of("ele-1", "dom-3");

    final int min;
    final int max;
    final int minLength;
    final int maxLength;
    final List<TypeRule> types;
    final List<Predicate<Node>> invariants = new ArrayList<>();
    final @Nullable Binding binding;
    final List<Binding> preferred;
    final @Nullable ExpectedValue expected;
    final @Nullable Slicing slicing;
    final Map<String, ElementRule> children = new HashMap<>();
    final List<String> mandatoryChildren = new ArrayList<>();
    private boolean understood;

    ElementRule(JsonNode element, Invariants compiler) {
        min = element.path("min").asInt();
        max = element.path("max").asInt(Integer.MAX_VALUE);
        maxLength = element.path("maxLength").asInt(Integer.MAX_VALUE);
        types = TypeRule.allOf(element);
        binding = Binding.of(element.path("binding"));
        preferred = Binding.preferredBy(element.path("binding"));
        expected = ExpectedValue.of(element);
        slicing = element.has("slicing") ? new Slicing(element.get("slicing")) : null;
        understood = Binding.isUnderstood(element.path("binding"))
                && element.properties().stream()
                        .map(Map.Entry::getKey)
                        .allMatch(name -> KNOWN_PROPERTIES.contains(name) || ExpectedValue.PROPERTIES.contains(name));

        int shortest = 0;
        for (JsonNode extension : element.path("extension")) {
            String name = extension.path("url").asText().replace(Definitions.FHIR, "");
            understood &= KNOWN_EXTENSIONS.contains(name);
            shortest = name.equals("minLength") ? extension.path("valueInteger").asInt() : shortest;
        }
        minLength = shortest;

        for (JsonNode constraint : element.path("constraint")) {
            String key = constraint.path("key").asText();
            if (constraint.path("severity").asText().equals("error")
                    && constraint.has("expression")
                    && !NOT_COMPILED.contains(key)) {
                invariants.add(
                        compiler.compile(key, constraint.get("expression").asText()));
            }
        }
    }

    /** Adds a child, named by the last step of its id, like {@code value[x]} or {@code identifier:ihi}. */
    void add(String step, ElementRule child) {
        String name = step.replaceFirst("(\\[x])?(:.*)?$", "").intern(); // as an element's name is
        ElementRule sliced = children.get(name);
        if (!step.contains(":")) {
            children.put(name, child);
        } else if (sliced != null && sliced.slicing != null && !step.contains("/") && child.slicing == null) {
            sliced.slicing.slices.add(child);
        } else {
            markNotUnderstood();
        }
        if (child.min > 0 && !mandatoryChildren.contains(name)) {
            mandatoryChildren.add(name);
        }
    }

    /** Takes the rules of another element that this one is defined by, as a component's reference range is. */
    void takeContentOf(ElementRule other) {
        understood &= other.understood && other.slicing == null && other.expected == null && children.isEmpty();
        types.addAll(other.types);
        invariants.addAll(other.invariants);
        children.putAll(other.children);
        mandatoryChildren.addAll(other.mandatoryChildren);
    }

    void markNotUnderstood() {
        understood = false;
    }

    boolean isUnderstood() {
        return understood;
    }

    boolean allowsCount(int count) {
        return count >= min && count <= max;
    }

    /** Returns null if this rule does not allow the element's type. */
    @Nullable
    TypeRule typeOf(Node element) {
        for (int i = 0; i < types.size(); i++) {
            if (types.get(i).allows(element)) {
                return types.get(i);
            }
        }
        return null;
    }
}
