package au.bowerbird.validation.fast;

import au.bowerbird.validation.tree.Node;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which concepts, and which of a resource's coded extensions, have met which rules. The same few stand in
 * nearly every resource, and whether one meets a rule depends on nothing outside it. Thread-safe.
 */
final class KnownCodes {
    private static final int MOST_KEPT = 20_000;
    private static final int LONGEST_TEXT = 200;
    private static final int MOST_CHILDREN = 8;

    /** An element's content, without its links to a resource and a patient. */
    private record Shape(String name, String type, @Nullable String value, List<Shape> children) {
        static Shape of(Node element) {
            return new Shape(
                    element.name(),
                    element.type(),
                    element.value(),
                    element.children().stream().map(Shape::of).toList());
        }

        boolean isThatOf(Node element) {
            boolean isSame = name.equals(element.name())
                    && element.is(type)
                    && Objects.equals(value, element.value())
                    && children.size() == element.childCount();
            for (int i = 0; isSame && i < children.size(); i++) {
                isSame = children.get(i).isThatOf(element.childAt(i));
            }
            return isSame;
        }
    }

    private record Pass(ElementRule rule, Shape shape) {}

    private final Map<Long, Pass> passes = new ConcurrentHashMap<>();

    /** Gives a digest of the element and the rule, or zero if such an element is not remembered. */
    static long digest(Node element, ElementRule rule) {
        Node parent = element.parent();
        // Whether an extension may stand where it does depends on the place, which only a resource's rule fixes.
        boolean isCoded = element.is("CodeableConcept")
                || (parent != null && parent.parent() == null && element.isWholeExtension());
        long content = isCoded ? digest(element) : 0;
        return content == 0 ? 0 : 31 * content + rule.hashCode();
    }

    private static long digest(Node element) {
        String value = element.value();
        if (value != null) {
            return element.childCount() == 0 && value.length() <= LONGEST_TEXT ? 2L * value.hashCode() + 1 : 0;
        }
        long all = element.childCount() <= MOST_CHILDREN ? 1 : 0;
        for (int i = 0; all != 0 && i < element.childCount(); i++) {
            Node child = element.childAt(i);
            long own = isPartOfACode(child) ? digest(child) : 0;
            all = own == 0 ? 0 : 1_000_003 * all + own;
        }
        return all;
    }

    private static boolean isPartOfACode(Node element) {
        return switch (element.type()) {
            case "uri", "code", "string", "boolean" -> element.value() != null;
            case "Coding", "CodeableConcept" -> true;
            case "Extension" -> !element.isWholeExtension();
            default -> false;
        };
    }

    boolean hasPassed(long digest, Node element, ElementRule rule) {
        Pass pass = digest == 0 ? null : passes.get(digest);
        return pass != null && pass.rule.equals(rule) && pass.shape.isThatOf(element);
    }

    void notePass(long digest, Node element, ElementRule rule) {
        if (digest != 0) {
            if (passes.size() >= MOST_KEPT) {
                passes.clear();
            }
            passes.put(digest, new Pass(rule, Shape.of(element)));
        }
    }
}
