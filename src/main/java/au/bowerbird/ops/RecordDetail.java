package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Applied;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a record.
 *
 * @param findings from the latest time that it was applied
 * @param applications one for each time that applying it sent something, newest first
 * @param audit the latest lines, newest first
 * @param waiting why a pending record has not been delivered
 * @param original what its sender sent, if a route or an operator rewrote that
 * @param acks those that its sender was given, with a segment on each line
 * @param amendments what operators have changed, oldest first
 */
public record RecordDetail(
        RecordSummary record,
        Contents contents,
        List<Warning> findings,
        List<Application> applications,
        List<Audit.Line> audit,
        @Nullable Waiting waiting,
        @Nullable Contents original,
        List<String> acks,
        List<Amendment> amendments) {
    public RecordDetail(
            RecordSummary record,
            Contents contents,
            List<Warning> findings,
            List<Application> applications,
            List<Audit.Line> audit,
            @Nullable Waiting waiting,
            @Nullable Contents original) {
        this(record, contents, findings, applications, audit, waiting, original, List.of(), List.of());
    }

    /**
     * An operator's change to the record.
     *
     * @param replaced the text before it, if it was an edit
     */
    @Internal
    public record Amendment(Instant at, String user, String note, @Nullable String replaced) {}

    public RecordDetail(
            RecordSummary record,
            Contents contents,
            List<Warning> findings,
            List<Application> applications,
            List<Audit.Line> audit) {
        this(record, contents, findings, applications, audit, null, null);
    }

    /** When {@code behind} is set, the other fields are about that earlier record of the same patient. */
    @Internal
    public record Waiting(String cause, int attempts, @Nullable Instant nextTry, @Nullable Long behind) {}

    public record Warning(String kind, String field, String cause) {}

    /**
     * One time that the record was applied.
     *
     * @param sent the entries of the transaction that carried its changes
     * @param answer the server's response to each, or its refusal of them all
     */
    public record Application(List<Applied.Difference> changes, List<JsonNode> sent, List<JsonNode> answer) {
        static Application of(Trace trace) {
            return new Application(
                    trace.differences(),
                    trace.sent().stream().map(Json::read).toList(),
                    trace.answer().stream().map(Json::read).toList());
        }
    }
}
