package au.bowerbird.validation.fast;

import au.bowerbird.validation.fast.Terminology.Answer;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sorts the repeats of an element into slices, by value, pattern, required binding or type. */
final class Slicing {
    enum Match {
        YES,
        NO,
        UNSURE
    }

    private static final Set<String> CODING_PARTS = Set.of("system", "code");

    final List<ElementRule> slices = new ArrayList<>();
    final boolean closed;
    private final JsonNode definition;

    /** Each slice has a test for each discriminator. They are made on first use, as they may need other profiles. */
    private volatile @Nullable List<List<Function<Node, Match>>> tests;

    Slicing(JsonNode definition) {
        this.definition = definition;
        closed = !definition.path("rules").asText().equals("open");
    }

    Match match(Node element, int slice, Profiles profiles, Terminology terminology) {
        List<List<Function<Node, Match>>> known = tests;
        if (known == null) {
            known = slices.stream()
                    .map(rule -> testsFor(rule, profiles, terminology))
                    .toList();
            tests = known;
        }
        Match match = known.get(slice).isEmpty() ? Match.UNSURE : Match.YES;
        for (int i = 0; match == Match.YES && i < known.get(slice).size(); i++) {
            match = known.get(slice).get(i).apply(element);
        }
        return match;
    }

    /** Gives no tests if the slice cannot be told from the others. */
    private List<Function<Node, Match>> testsFor(ElementRule slice, Profiles profiles, Terminology terminology) {
        if (definition.path("ordered").asBoolean() || slice.types.size() != 1) {
            return List.of();
        }
        List<Function<Node, Match>> found = new ArrayList<>();
        for (JsonNode discriminator : definition.path("discriminator")) {
            String kind = discriminator.path("type").asText();
            String path = discriminator.path("path").asText();
            List<String> steps = path.equals("$this") ? List.of() : List.of(path.split("\\."));
            ElementRule criterion = criterion(slice, steps, profiles);
            if (kind.equals("type") && steps.isEmpty()) {
                found.add(element -> typeMatch(element, slice.types.get(0).code()));
            } else if (criterion == null || criterion.max == 0 || !(kind.equals("value") || kind.equals("pattern"))) {
                return List.of();
            } else if (criterion.expected != null) {
                if (!isPlain(criterion.expected)) {
                    return List.of();
                }
                ExpectedValue expected = criterion.expected;
                found.add(element -> anyAt(element, steps, 0, expected) ? Match.YES : Match.NO);
            } else if (criterion.binding != null && criterion.binding.required()) {
                String valueSet = criterion.binding.valueSet();
                found.add(element -> steps.size() == 1
                        ? membership(element.children(steps.get(0)), valueSet, terminology)
                        : Match.UNSURE);
            }
        }
        return found;
    }

    /** The rule at a discriminator's path: in the slice itself, or else in its type's one profile. */
    private static @Nullable ElementRule criterion(ElementRule slice, List<String> steps, Profiles profiles) {
        ElementRule rule = slice;
        if (!steps.isEmpty() && slice.children.isEmpty()) {
            List<String> urls = slice.types.get(0).profiles();
            Profile profile = urls.size() == 1 ? profiles.get(urls.get(0)) : null;
            rule = profile == null ? null : profile.root;
        }
        for (String step : steps) {
            rule = rule == null ? null : rule.children.get(step);
            // The HL7 validator reads a sliced step as its first slice.
            rule = rule == null || rule.slicing == null ? rule : Iterables.getFirst(rule.slicing.slices, null);
        }
        return rule != null && rule.isUnderstood() ? rule : null;
    }

    /** A fixed primitive, or a pattern of systems and codes. */
    private static boolean isPlain(ExpectedValue expected) {
        JsonNode json = expected.json();
        JsonNode coding =
                json.has("coding") && json.size() == 1 && json.get("coding").size() == 1
                        ? json.get("coding").get(0)
                        : json;
        return json.isValueNode()
                ? expected.fixed()
                : coding.properties().stream().allMatch(part -> CODING_PARTS.contains(part.getKey()));
    }

    /** Of the types that a choice may have, only strings, URIs, integers and quantities have subtypes. */
    private static Match typeMatch(Node element, String type) {
        if (element.is(type)) {
            return Match.YES;
        }
        return List.of("string", "uri", "integer", "Quantity").contains(type) ? Match.UNSURE : Match.NO;
    }

    private static boolean anyAt(Node element, List<String> steps, int depth, ExpectedValue expected) {
        if (depth == steps.size()) {
            return expected.matches(element);
        }
        for (int i = 0; i < element.childCount(); i++) {
            Node child = element.childAt(i);
            if (child.name().equals(steps.get(depth)) && anyAt(child, steps, depth + 1, expected)) {
                return true;
            }
        }
        return false;
    }

    /** A CodeableConcept is in a value set if it has codings, and every one is. */
    private static Match membership(List<Node> concepts, String valueSet, Terminology terminology) {
        if (concepts.isEmpty()) {
            return Match.NO;
        }
        if (concepts.size() > 1 || !concepts.get(0).is("CodeableConcept")) {
            return Match.UNSURE;
        }
        List<Node> codings = concepts.get(0).children("coding");
        Match match = codings.isEmpty() ? Match.NO : Match.YES;
        for (Node coding : codings) {
            Answer answer = terminology.place(coding, valueSet);
            if (answer == Answer.OUTSIDER) {
                match = Match.NO;
            } else if (answer != Answer.MEMBER) {
                return Match.UNSURE;
            }
        }
        return match;
    }
}
