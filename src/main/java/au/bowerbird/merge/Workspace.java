package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.change.PatientChange;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.hl7.fhir.r4.model.Patient;

/** Applies a batch of records in order, and folds them into one write for each resource. */
public final class Workspace {
    /**
     * The settings that shape a merge.
     *
     * @param sexAtBirthObservation whether sex at birth is also written as an Observation
     */
    public record Options(boolean sexAtBirthObservation) {}

    private final Layer layer;
    private final Checker checker;
    private final Options options;

    public Workspace(Target target, Checker checker, Options options) {
        this.layer = new Layer(target);
        this.checker = checker;
        this.options = options;
    }

    /** Reads what these records will need, with one search for each resource type. Only an optimisation. */
    public void prefetch(List<Changes> batch) {
        layer.find(
                "Patient",
                batch.stream().flatMap(changes -> changes.keys().stream()).toList());
        Map<String, List<Key>> wanted = new TreeMap<>();
        for (Changes changes : batch) {
            for (PatientChange change : changes.patients()) {
                Set<Key> scopes = new LinkedHashSet<>();
                layer.find("Patient", change.identity().keys())
                        .forEach(patient -> scopes.addAll(Chart.scopesOf((Patient) patient)));
                boolean isNew = scopes.isEmpty();
                BusinessKeys.neededBy(change, isNew ? change.identity().keys() : scopes, options)
                        .forEach((type, keys) -> {
                            if (isNew && !type.equals("ServiceRequest")) {
                                layer.assumeAsked(type, keys);
                            } else {
                                wanted.computeIfAbsent(type, unused -> new ArrayList<>())
                                        .addAll(keys);
                            }
                        });
            }
        }
        wanted.forEach(layer::find);
    }

    /**
     * Applies all of a record or none of it.
     *
     * @throws Refusal when it must be held
     */
    public Applied apply(Changes changes, Findings findings) {
        Draft draft = new Draft(new Layer(layer), checker, new Supplier(changes.origin()), findings, new ArrayList<>());
        Map<String, PatientChange> patients = new RecordMerge(draft, options).apply(changes);
        List<Write> writes = draft.layer().writes();
        writes.forEach(write -> layer.put(write.resource(), write.businessIdentifier()));
        return new Applied(writes, List.copyOf(new LinkedHashSet<>(draft.conflicts())), patients);
    }

    /** What differs from the target, after all the records so far. */
    public List<Write> writes() {
        return layer.writes().stream()
                .filter(write -> !Draft.same(write.resource(), write.before()))
                .toList();
    }
}
