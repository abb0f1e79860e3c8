package au.bowerbird.ops;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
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
    /** A list that is read newest first. */
    interface Reader<T> {
        List<T> read(long before, int most);
    }

    private static final int READ_AT_ONCE = 500;

    /** Reads on until it has a full page of the items that are wanted. */
    static <T> Page<T> of(Query query, Reader<T> reader, ToLongFunction<T> id, Predicate<T> isWanted) {
        int limit = query.limit();
        var found = new ArrayList<T>();
        long before = query.before();
        for (int most = limit + 1; ; most = READ_AT_ONCE) {
            var read = reader.read(before, most);
            for (var item : read) {
                if (isWanted.test(item)) {
                    if (found.size() == limit) {
                        return new Page<>(found, id.applyAsLong(found.get(limit - 1)));
                    }
                    found.add(item);
                }
                before = id.applyAsLong(item);
            }
            if (read.size() < most) {
                return new Page<>(found, null);
            }
        }
    }
}
