package au.bowerbird.validation.fhirpath;

import java.util.List;

/** Compiled FHIRPath. Its values are elements (Node), and the Strings, Integers and Booleans that it computes. */
@FunctionalInterface
interface Expression {
    Expression UNSUPPORTED = (focus, self) -> {
        throw new Unsure();
    };

    /** Evaluates on a collection, with {@code self} as {@code $this}. */
    List<Object> on(List<Object> focus, Object self);

    default List<Object> on(Object item) {
        return on(List.of(item), item);
    }
}
