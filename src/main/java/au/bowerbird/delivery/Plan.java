package au.bowerbird.delivery;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Queued;
import au.bowerbird.journal.Trace;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Conflict;
import au.bowerbird.merge.Workspace;
import au.bowerbird.merge.Write;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Mapper;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Provenance;
import org.jspecify.annotations.Nullable;

/**
 * Some records merged with what the server holds now: the transaction to send, and their outcomes if it commits.
 *
 * @param reached the keys of the patients that each record reached, by its id
 */
record Plan(Transaction transaction, List<Outcome> outcomes, LedgerChange ledgerChange, Map<Long, Set<Key>> reached) {

    /** One record on its way through mapping and merging. */
    private static final class Step {
        final Entry entry;
        final Findings findings = new Findings();

        @Nullable
        Changes changes;

        @Nullable
        Cause cause;

        List<String> changed = List.of();
        List<Applied.Difference> differences = List.of();
        List<Conflict> conflicts = List.of();
        Set<Key> reached = Set.of();

        Step(Queued record, Mapper mapper, Fragments earlier) {
            entry = record.entry();
            try {
                changes = mapper.map(record.incoming(), findings, earlier);
            } catch (Refusal refusal) {
                cause = Cause.of(refusal);
            }
        }

        void applyTo(Workspace workspace) {
            try {
                if (changes != null) {
                    var applied = workspace.apply(changes, findings, entry.id(), entry.receivedAt());
                    reached = Sets.union(applied.reached(), changes.keys());
                    changed = applied.writes().stream().map(Write::reference).toList();
                    differences = applied.differences();
                    conflicts = applied.conflicts();
                }
            } catch (Refusal refusal) {
                cause = Cause.of(refusal);
            }
        }
    }

    static Plan of(
            List<Queued> records,
            Mapper mapper,
            Function<Entry, Fragments> earlier,
            Workspace workspace,
            String base,
            BiFunction<Entry, List<String>, Provenance> provenance) {
        var steps = records.stream()
                .map(record -> new Step(record, mapper, earlier.apply(record.entry())))
                .toList();
        workspace.prefetch(steps.stream()
                .map(step -> step.changes)
                .filter(Objects::nonNull)
                .toList());
        steps.forEach(step -> step.applyTo(workspace));

        var transaction = new Transaction(base, workspace.writes());
        var outcomes = new ArrayList<Outcome>();
        for (var step : steps) {
            // A later record may have undone this one's change, which leaves nothing to write.
            var targets = step.changed.stream().filter(transaction::writes).toList();
            var sent =
                    new ArrayList<>(targets.stream().map(transaction::entryFor).toList());
            if (!targets.isEmpty()) {
                sent.add(transaction.add(provenance.apply(step.entry, targets)));
            }
            var trace = new Trace(step.differences, step.conflicts, sent, List.of());
            var coverage = step.cause == null ? Coverage.of(step.changes) : null;
            outcomes.add(new Outcome(
                    step.entry.id(), step.entry.replays(), step.cause, step.findings.all(), trace, coverage));
        }
        return new Plan(
                transaction,
                outcomes,
                workspace.ledgerChange(),
                steps.stream().collect(Collectors.toMap(step -> step.entry.id(), step -> step.reached)));
    }
}
