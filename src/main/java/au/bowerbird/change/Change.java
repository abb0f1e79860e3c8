package au.bowerbird.change;

import org.jspecify.annotations.Nullable;

/** What a record says of one fact, and in which field. A change that speaks but has no value clears the fact. */
public record Change<T>(boolean speaks, @Nullable T value, String field) {
    public static <T> Change<T> silent() {
        return new Change<>(false, null, "");
    }

    public static <T> Change<T> clear(String field) {
        return new Change<>(true, null, field);
    }

    /** Sets the value; is silent when there is none, as when the field could not be read. */
    public static <T> Change<T> set(@Nullable T value, String field) {
        return new Change<>(value != null, value, field);
    }
}
