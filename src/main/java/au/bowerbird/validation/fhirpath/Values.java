package au.bowerbird.validation.fhirpath;

import au.bowerbird.validation.tree.Node;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads collections as single values. None is converted: a value of another kind makes the answer unsure. */
final class Values {
    static final List<Object> EMPTY = List.of();
    static final List<Object> TRUE = List.of(true);
    static final List<Object> FALSE = List.of(false);

    private static final Set<String> STRING_TYPES = Set.of("string", "code", "id", "uri", "url", "canonical");

    private Values() {}

    static List<Object> of(boolean truth) {
        return truth ? TRUE : FALSE;
    }

    static boolean isTrue(List<Object> values) {
        return !values.isEmpty() && one(values, Boolean.class);
    }

    static boolean isFalse(List<Object> values) {
        return !values.isEmpty() && !one(values, Boolean.class);
    }

    static int integer(List<Object> values) {
        return one(values, Integer.class);
    }

    static String string(List<Object> values) {
        if (one(values, Object.class) instanceof Node element && STRING_TYPES.contains(element.type())) {
            return valueOf(element);
        }
        return one(values, String.class);
    }

    static String valueOf(@Nullable Node element) {
        String value = element == null ? null : element.value();
        if (value == null) {
            throw new Unsure();
        }
        return value;
    }

    static <T> T one(List<Object> values, Class<T> kind) {
        if (values.size() != 1 || !kind.isInstance(values.get(0))) {
            throw new Unsure();
        }
        return kind.cast(values.get(0));
    }
}
