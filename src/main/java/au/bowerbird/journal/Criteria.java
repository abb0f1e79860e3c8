package au.bowerbird.journal;

import java.time.Instant;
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
        int limit) {}
