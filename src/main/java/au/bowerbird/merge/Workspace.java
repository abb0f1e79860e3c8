package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Moments;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.ledger.Pages;
import au.bowerbird.ledger.Place;
import com.google.common.collect.Comparators;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.hl7.fhir.r4.model.DateTimeType;

/** Applies a batch of records in order, and folds them into one write for each resource. */
public final class Workspace {
    /**
     * The settings that shape a merge.
     *
     * @param sexAtBirthObservation whether sex at birth is also written as an Observation
     */
    public record Options(boolean sexAtBirthObservation) {}

    private final Layer layer;
    private final Pages pages;
    private final Checker checker;
    private final Options options;
    private final Map<Map.Entry<Key, String>, LedgerChange.Agreement> agreements = new LinkedHashMap<>();
    private final Map<String, Long> authors = new HashMap<>();
    private long lastRecord;

    /** With no ledger, it knows of earlier workspaces only what their stamps say. */
    public Workspace(Target target, Checker checker, Options options) {
        this(target, Ledger.NONE, checker, options);
    }

    @Internal
    public Workspace(Target target, Ledger ledger, Checker checker, Options options) {
        this.layer = new Layer(target);
        this.pages = new Pages(ledger);
        this.checker = checker;
        this.options = options;
    }

    /** Reads what these records will need, in a few searches. Only an optimisation. */
    public void prefetch(List<Changes> batch) {
        new Prefetch(layer, pages, options)
                .read(batch.stream()
                        .flatMap(record -> record.patients().stream())
                        .toList());
    }

    /**
     * Applies all of a record or none of it, as the latest so far.
     *
     * @throws Refusal when it must be held
     */
    public Applied apply(Changes changes, Findings findings) {
        return apply(changes, findings, lastRecord + 1, Instant.MAX);
    }

    /** The same, at the place in the order that the record's id gives it, however often it is applied. */
    @Internal
    public Applied apply(Changes changes, Findings findings, long record, Instant arrived) {
        lastRecord = Math.max(lastRecord, record);
        DateTimeType time = changes.origin().time();
        Long sent = time == null
                ? null
                : Comparators.min(Instant.ofEpochMilli(Moments.endOf(time)), arrived)
                        .toEpochMilli();
        Draft draft = new Draft(
                new Layer(layer),
                pages.draft(),
                checker,
                new Supplier(changes.origin()),
                Place.of(record, 0),
                sent,
                findings,
                new ArrayList<>(),
                new ArrayList<>(),
                new HashMap<>());
        Applied applied = new RecordMerge(draft, options).apply(changes);
        applied.writes().forEach(write -> layer.put(write.resource(), write.businessIdentifier()));
        draft.pages().keep();
        draft.pages().changedNames().forEach(name -> authors.put(name, record));
        draft.agreements().forEach(agreement -> authors.put(agreement.patient().toString(), record));
        draft.agreements()
                .forEach(agreement -> agreements.put(Map.entry(agreement.patient(), agreement.fact()), agreement));
        applied.conflicts().forEach(conflict -> agreements.remove(Map.entry(conflict.patient(), conflict.fact())));
        return applied;
    }

    /** What differs from the target, after all the records so far. */
    public List<Write> writes() {
        return layer.writes().stream().filter(Write::isAChange).toList();
    }

    /** What differs from the ledger. It must be kept if, and only if, the writes are. */
    @Internal
    public LedgerChange ledgerChange() {
        return new LedgerChange(pages.changes(), List.copyOf(agreements.values()), new TreeMap<>(authors));
    }
}
