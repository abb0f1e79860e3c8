package au.bowerbird.ops;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Part of a long list, newest first.
 *
 * @param before what to pass as {@code before} for the next page; absent on the last
 * @param unindexed how many records were passed over, since their words cannot be searched yet
 */
public record Page<T>(
        List<T> items, @Nullable Long before, @JsonInclude(JsonInclude.Include.NON_DEFAULT) long unindexed) {
    public Page(List<T> items, @Nullable Long before) {
        this(items, before, 0);
    }
    /** @param found up to one more than the limit */
    static <T> Page<T> of(List<T> found, int limit, ToLongFunction<T> id) {
        return found.size() > limit
                ? new Page<>(found.subList(0, limit), id.applyAsLong(found.get(limit - 1)))
                : new Page<>(found, null);
    }
}
