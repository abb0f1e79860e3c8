package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.search.TextIndex;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to search records by. A part that is absent matches every record.
 *
 * @param number a record number or IHI, under any authority; it finds all the records of its patient group
 * @param to exclusive
 * @param before only records with a lower id, for the next page
 */
public record Criteria(
        @Nullable String number,
        @Nullable String controlId,
        @Nullable String source,
        @Nullable Status status,
        @Nullable Instant from,
        @Nullable Instant to,
        long before,
        int limit,
        @Internal Detail detail) {
    public Criteria(
            @Nullable String number,
            @Nullable String controlId,
            @Nullable String source,
            @Nullable Status status,
            @Nullable Instant from,
            @Nullable Instant to,
            long before,
            int limit) {
        this(
                number,
                controlId,
                source,
                status,
                from,
                to,
                before,
                limit,
                new Detail(null, null, null, List.of(), List.of()));
    }

    @Internal
    public Criteria page(long before, int limit) {
        return new Criteria(number, controlId, source, status, from, to, before, limit, detail);
    }

    /**
     * More to search by.
     *
     * @param sources any of these, in place of the one source
     * @param keys any of these, whatever else is in their groups
     * @param unfiled the ids of records that count as having the number or the keys, though they are not filed under them
     */
    @Internal
    public record Detail(
            @Nullable Long id,
            @Nullable List<String> sources,
            @Nullable Collection<Key> keys,
            List<TextIndex.Term> terms,
            Collection<Long> unfiled) {}
}
