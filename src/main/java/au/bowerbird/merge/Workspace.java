package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Moments;
import au.bowerbird.change.Party;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Place;
import au.bowerbird.merge.directory.Directory;
import au.bowerbird.merge.directory.KnownMentions;
import com.google.common.collect.Comparators;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateTimeType;

/** Applies a batch of records in order, and folds them into one write for each resource. */
public final class Workspace {
    /**
     * The settings that shape a merge.
     *
     * @param sexAtBirthObservation whether sex at birth is also written as an Observation
     * @param addedTypes the resource types that the site has opted in to
     */
    public record Options(boolean sexAtBirthObservation, Set<String> addedTypes) {
        public Options(boolean sexAtBirthObservation) {
            this(sexAtBirthObservation, Set.of());
        }

        /** The types of a patient's own resources, each before those that refer to it. */
        @Internal
        public List<String> aroundAPatient() {
            return Stream.concat(
                            Target.AROUND_A_PATIENT.stream(),
                            addedTypes.stream()
                                    .filter(type -> !Party.TYPES.contains(type))
                                    .sorted())
                    .toList();
        }
    }

    private final Layer layer;
    private final LedgerPages pages;
    private final Checker checker;
    private final Options options;
    private final Map<Map.Entry<Key, String>, LedgerChange.Agreement> agreements = new LinkedHashMap<>();
    private final Map<String, Long> authors = new HashMap<>();
    private final KnownMentions mentions = new KnownMentions();
    private long lastRecord;

    /** Makes a workspace with no ledger. All that it knows of earlier workspaces is what their stamps say. */
    public Workspace(Target target, Checker checker, Options options) {
        this(target, Ledger.NONE, checker, options);
    }

    @Internal
    public Workspace(Target target, Ledger ledger, Checker checker, Options options) {
        this(target, new LedgerPages(ledger), checker, options);
    }

    Workspace(Target target, LedgerPages pages, Checker checker, Options options) {
        this.layer = new Layer(target);
        this.pages = pages;
        this.checker = checker;
        this.options = options;
    }

    /** Reads what these records will need, in a few searches. Skipping this costs only time. */
    public void prefetch(List<Changes> batch) {
        new Prefetch(layer, pages, options).read(batch);
    }

    /**
     * Applies all of a record or none of it, as the latest so far.
     *
     * @throws Refusal when it must be held
     */
    public Applied apply(Changes changes, Findings findings) {
        long record = lastRecord + 1;
        introduce(changes, findings, record, Instant.MAX);
        return apply(changes, findings, record, Instant.MAX);
    }

    /** Reads the practitioners, organisations and places that these records name. Skipping this costs only time. */
    @Internal
    public void prefetchParties(List<Changes> batch) {
        Directory.prefetch(
                layer,
                batch.stream().flatMap(record -> record.parties().stream()).toList());
    }

    /** Enters a record's parties in the directory, and points its references at them. It comes before the rest of the record. */
    @Internal
    public List<Write> introduce(Changes changes, Findings findings, long record, Instant arrived) {
        if (changes.parties().isEmpty()) {
            return List.of();
        }
        Draft draft = draftOf(changes, findings, record, arrived);
        for (int i = 0; i < changes.parties().size(); i++) {
            mentions.introduce(changes.parties().get(i), draft.forPatient(i));
        }
        List<Write> writes = draft.layer().writes();
        if (!writes.isEmpty() || !draft.pages().changedNames().isEmpty()) {
            mentions.forget();
        }
        keep(draft, writes, record);
        return writes;
    }

    /** Applies what a record says of its patients, at the place in the order that its id gives it, however often it is applied. */
    @Internal
    public Applied apply(Changes changes, Findings findings, long record, Instant arrived) {
        Draft draft = draftOf(changes, findings, record, arrived);
        Applied applied = new RecordMerge(draft).apply(changes);
        keep(draft, applied.writes(), record);
        draft.agreements().forEach(agreement -> authors.put(agreement.patient().toString(), record));
        draft.agreements()
                .forEach(agreement -> agreements.put(Map.entry(agreement.patient(), agreement.fact()), agreement));
        applied.conflicts().forEach(conflict -> agreements.remove(Map.entry(conflict.patient(), conflict.fact())));
        return applied;
    }

    private void keep(Draft draft, List<Write> writes, long record) {
        writes.forEach(write -> layer.put(write.resource(), write.businessIdentifier()));
        draft.pages().keep();
        draft.pages().changedNames().forEach(name -> authors.put(name, record));
    }

    private Draft draftOf(Changes changes, Findings findings, long record, Instant arrived) {
        lastRecord = Math.max(lastRecord, record);
        DateTimeType time = changes.origin().time();
        Long sent = time == null
                ? null
                : Comparators.min(Instant.ofEpochMilli(Moments.endOf(time)), arrived)
                        .toEpochMilli();
        return new Draft(
                new Layer(layer),
                pages.draft(),
                checker,
                options,
                new RecordSource(changes.origin()),
                Place.of(record, 0),
                sent,
                findings,
                new ArrayList<>(),
                new ArrayList<>(),
                new HashMap<>());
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
