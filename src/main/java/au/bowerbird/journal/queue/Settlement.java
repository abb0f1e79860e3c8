package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Conflicts;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Finished;
import au.bowerbird.journal.LedgerTable;
import au.bowerbird.journal.Mending;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.append.Tally;
import au.bowerbird.journal.database.StoredForms;
import au.bowerbird.journal.search.PatientIndex;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Applied;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;

/** Some records' outcomes, and what they did to the ledger. Making one packs them, so that ACKs need not wait for that. */
@Internal
public final class Settlement {
    private final List<Outcome> outcomes;
    private final List<Optional<byte[]>> traces;
    private final Consumer<Handle> keepChange;
    private final Clock clock;

    public Settlement(List<Outcome> outcomes, LedgerChange change, Clock clock) {
        this.outcomes = outcomes;
        this.traces = outcomes.stream()
                .map(outcome -> Optional.of(outcome.trace())
                        .filter(trace -> !trace.equals(Trace.NONE))
                        .map(StoredForms::pack))
                .toList();
        this.keepChange = LedgerTable.keeping(change);
        this.clock = clock;
    }

    /** The caller saves the tally. */
    public List<Finished> save(Handle handle, Tally tally) {
        var finished = new ArrayList<Finished>();
        boolean mayFreeOne =
                outcomes.stream().anyMatch(outcome -> outcome.cause() != null) || Mending.anyAwaitsItsPatient(handle);
        try (var findingRows = handle.prepareBatch("INSERT INTO finding VALUES (?, ?, ?, ?, ?, ?, ?, ?)");
                var traceRows = handle.prepareBatch("INSERT INTO trace VALUES (?, ?, ?)")) {
            for (int i = 0; i < outcomes.size(); i++) {
                var outcome = outcomes.get(i);
                var trace = traces.get(i);
                settle(handle, outcome).ifPresent(done -> {
                    finished.add(done);
                    tally.move(done.source(), Status.PENDING, outcome.status());
                    replaceFindings(handle, findingRows, outcome, done.source());
                    Conflicts.note(handle, outcome, clock.millis());
                    PatientIndex.refile(handle, outcome.id(), outcome.refilings());
                    if (mayFreeOne && outcome.trace().differences().stream().anyMatch(Applied.Difference::identifies)) {
                        Mending.retryAfter(handle, tally, outcome.id(), clock.millis());
                    }
                    trace.ifPresent(content -> traceRows.add(outcome.id(), outcome.replays(), content));
                });
            }
            findingRows.execute();
            traceRows.execute();
        }
        keepChange.accept(handle);
        Waits.clear(handle, outcomes.stream().map(Outcome::id).toList());
        return finished;
    }

    /** Gives nothing if the record has been replayed meanwhile. */
    private Optional<Finished> settle(Handle handle, Outcome outcome) {
        var cause = Optional.ofNullable(outcome.cause());
        return handle.createQuery(
                        """
                        UPDATE record SET status = ?, finished_at = ?, reason = ?, field = ?, cause = ?, coverage = ?,
                            awaits_patient = ?, unmapped = ?
                        WHERE id = ? AND replays = ? AND finished_at IS NULL
                        RETURNING source, finished_at - COALESCE(replayed_at, received_at)
                        """)
                .bind(0, outcome.status().name())
                .bind(1, clock.millis())
                .bind(2, cause.map(Cause::reason).orElse(null))
                .bind(3, cause.map(Cause::field).map(StoredForms::name).orElse(null))
                .bind(4, cause.map(Cause::text).map(StoredForms::prose).orElse(null))
                .bind(
                        5,
                        Optional.ofNullable(outcome.coverage())
                                .map(Coverage::letters)
                                .orElse(null))
                .bind(
                        6,
                        cause.filter(held -> held.reason().equals(Refusal.Reason.AMBIGUOUS_PATIENT.name()))
                                .isPresent())
                .bind(7, outcome.unmapped().isEmpty() ? null : StoredForms.prose(String.join(" ", outcome.unmapped())))
                .bind(8, outcome.id())
                .bind(9, outcome.replays())
                .map((row, context) -> new Finished(row.getString(1), outcome, Duration.ofMillis(row.getLong(2))))
                .findOne();
    }

    private static void replaceFindings(Handle handle, PreparedBatch rows, Outcome outcome, String source) {
        if (outcome.replays() > 0) {
            handle.execute("DELETE FROM finding WHERE record_id = ?", outcome.id());
        }
        int position = 0;
        for (var finding : outcome.findings()) {
            rows.bind(0, outcome.id())
                    .bind(1, position++)
                    .bind(2, source)
                    .bind(3, finding.kind().name())
                    .bind(4, StoredForms.name(finding.field()))
                    .bind(5, StoredForms.prose(finding.cause()))
                    .bind(6, StoredForms.name(finding.table()))
                    .bind(7, StoredForms.name(finding.code()))
                    .add();
        }
    }
}
