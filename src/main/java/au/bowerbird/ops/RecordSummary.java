package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Cause;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record in a list.
 *
 * @param numbers its patients' record numbers and IHIs; none if it was refused
 * @param cause why it was refused, ignored or held
 * @param patient its first, if it names one
 * @param changed the facts that it changed
 */
public record RecordSummary(
        long id,
        Instant receivedAt,
        String source,
        String origin,
        String type,
        String controlId,
        List<String> numbers,
        String status,
        int replays,
        @Nullable Instant finishedAt,
        @Nullable Cause cause,
        @Nullable Whose patient,
        List<String> changed) {
    public RecordSummary(
            long id,
            Instant receivedAt,
            String source,
            String origin,
            String type,
            String controlId,
            List<String> numbers,
            String status,
            int replays,
            @Nullable Instant finishedAt,
            @Nullable Cause cause) {
        this(
                id,
                receivedAt,
                source,
                origin,
                type,
                controlId,
                numbers,
                status,
                replays,
                finishedAt,
                cause,
                null,
                List.of());
    }

    /**
     * The patient that a record is about.
     *
     * @param id absent if the record has reached no patient, and the rest is then in its own words
     */
    @Internal
    public record Whose(@Nullable String id, String name, String number, String authority) {}
}
