package au.bowerbird.ops;

import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Records;
import au.bowerbird.monitor.Words;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record in a list.
 *
 * @param numbers its patients' record numbers and IHIs; none if it was refused
 * @param cause why it was refused, ignored or held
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
        @Nullable Cause cause) {

    static RecordSummary of(Entry entry, Records records) {
        var heading = entry.heading();
        var cause = entry.cause();
        return new RecordSummary(
                entry.id(),
                entry.receivedAt(),
                entry.source(),
                heading.origin(),
                heading.type(),
                heading.controlId(),
                records.numbers(entry.id()),
                Words.of(entry.status()),
                entry.replays(),
                entry.finishedAt(),
                cause == null ? null : new Cause(Words.of(cause.reason()), cause.field(), cause.text()));
    }
}
