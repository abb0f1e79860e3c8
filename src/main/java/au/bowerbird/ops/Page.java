package au.bowerbird.ops;

import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Part of a long list, newest first.
 *
 * @param before what to pass as {@code before} for the next page; absent on the last
 */
public record Page<T>(List<T> items, @Nullable Long before) {
    /** @param found up to one more than the limit */
    static <T> Page<T> of(List<T> found, int limit, ToLongFunction<T> id) {
        return found.size() > limit
                ? new Page<>(found.subList(0, limit), id.applyAsLong(found.get(limit - 1)))
                : new Page<>(found, null);
    }
}
