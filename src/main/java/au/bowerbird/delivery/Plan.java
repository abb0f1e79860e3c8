package au.bowerbird.delivery;

import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Transaction;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Refiling;
import au.bowerbird.journal.Trace;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Write;
import au.bowerbird.pipeline.Passage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.hl7.fhir.r4.model.Provenance;

/**
 * The result of merging some records with what the server holds now. It has what to send, and the records' outcomes if
 * all of it lands.
 */
record Plan(Shipment shipment, List<Outcome> outcomes, LedgerChange ledgerChange) {
    static Plan of(
            Map<Entry, Passage> records,
            Transaction transaction,
            LedgerChange ledgerChange,
            BiFunction<Entry, List<String>, Provenance> provenance) {
        var outcomes = new ArrayList<Outcome>();
        records.forEach((entry, passage) -> {
            var applied = passage.applied();
            // A later record may have undone this one's change, which leaves nothing to write.
            var targets = applied.stream()
                    .flatMap(done -> done.writes().stream())
                    .map(Write::reference)
                    .filter(transaction::writes)
                    .toList();
            var sent =
                    new ArrayList<>(targets.stream().map(transaction::entryFor).toList());
            if (!targets.isEmpty()) {
                sent.add(transaction.add(provenance.apply(entry, targets)));
            }
            var trace = new Trace(
                    applied.map(Applied::differences).orElse(List.of()),
                    applied.map(Applied::conflicts).orElse(List.of()),
                    sent,
                    List.of());
            var cause = passage.fault()
                    .map(Plan::internalError)
                    .or(() -> passage.refusal().map(Cause::of))
                    .orElse(null);
            var coverage = cause == null ? Coverage.of(passage.changes().orElseThrow()) : null;
            outcomes.add(new Outcome(
                    entry.id(),
                    entry.replays(),
                    cause,
                    passage.findings().all(),
                    trace,
                    coverage,
                    cause == null ? passage.changes().orElseThrow().unmapped() : List.of(),
                    applied.map(done ->
                                    Refiling.of(passage.changes().orElseThrow().keys(), done.reached()))
                            .orElse(List.of())));
        });
        return new Plan(new Shipment(transaction.entries()), outcomes, ledgerChange);
    }

    boolean writesNothing() {
        return shipment.entries().isEmpty();
    }

    static Cause internalError(Throwable fault) {
        return new Cause("INTERNAL_ERROR", "", "Bowerbird failed on this record: " + fault);
    }
}
