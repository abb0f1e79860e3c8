package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.change.Outage;
import au.bowerbird.ledger.LedgerPages;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.hl7.fhir.r4.model.Resource;

/**
 * Finds out what some records will look for, by merging them over what has been read so far and throwing the result away.
 * So no list of the lookups has to be kept in step with the code that makes them.
 */
final class Rehearsal implements Target {
    /** This id is later than that of any real record. */
    private static final long FIRST_RECORD = 1L << 46;

    private final Layer layer;
    private final Map<String, Set<Key>> identifiers = new TreeMap<>();
    private final Map<String, Set<String>> patients = new TreeMap<>();

    Rehearsal(Layer layer) {
        this.layer = layer;
    }

    /** Reads all that the records looked for, in a search or two for each type, and gives what was found. */
    List<Resource> fetchFor(List<Changes> batch, LedgerPages pages, Workspace.Options options) {
        Workspace thrownAway = new Workspace(this, pages.draft(), Checker.NONE, options);
        for (int i = 0; i < batch.size(); i++) {
            try {
                thrownAway.apply(batch.get(i), new Findings(), FIRST_RECORD + i, Instant.MAX);
            } catch (RuntimeException | Error metAgainInTheRealMerge) {
                if (metAgainInTheRealMerge instanceof Outage) {
                    throw metAgainInTheRealMerge;
                }
            }
        }
        List<Resource> found = new ArrayList<>();
        identifiers.forEach((type, keys) -> found.addAll(layer.find(type, keys)));
        patients.forEach((type, ids) -> found.addAll(layer.aboutAny(type, ids)));
        return found;
    }

    @Override
    public List<Resource> find(String type, Collection<Key> keys) {
        List<Key> known = new ArrayList<>();
        for (Key key : keys) {
            (layer.hasAskedFor(type, key) ? known : identifiers.computeIfAbsent(type, unused -> new LinkedHashSet<>()))
                    .add(key);
        }
        return layer.find(type, known);
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return layer.read(type, id);
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        if (layer.hasAskedAbout(type, patientId)) {
            return layer.about(type, patientId);
        } else if (layer.knows("Patient/" + patientId)) {
            patients.computeIfAbsent(type, unused -> new TreeSet<>()).add(patientId);
        }
        return List.of();
    }
}
