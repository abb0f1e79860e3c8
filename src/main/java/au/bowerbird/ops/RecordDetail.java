package au.bowerbird.ops;

import au.bowerbird.change.Finding;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Applied;
import au.bowerbird.monitor.Words;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * All that is known of a record.
 *
 * @param findings from the latest time that it was applied
 * @param applications one for each time that applying it sent something, newest first
 * @param audit the latest lines, newest first
 */
public record RecordDetail(
        RecordSummary record,
        Contents contents,
        List<Warning> findings,
        List<Application> applications,
        List<Audit.Line> audit) {

    public record Warning(String kind, String field, String cause) {
        static Warning of(Finding finding) {
            return new Warning(Words.of(finding.kind()), finding.field(), finding.cause());
        }
    }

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
