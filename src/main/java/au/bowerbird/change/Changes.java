package au.bowerbird.change;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Everything that one record asks for. */
public record Changes(Origin origin, List<PatientChange> patients) {
    /** The keys of every patient that the record touches. Records that share one must stay in order. */
    public Set<Key> keys() {
        Set<Key> keys = new TreeSet<>();
        for (PatientChange patient : patients) {
            keys.addAll(patient.identity().keys());
            patient.care().moves().stream()
                    .map(VisitMove::from)
                    .filter(Objects::nonNull)
                    .forEach(from -> keys.addAll(from.keys()));
            if (patient.event() instanceof Event.Replacing replacing) {
                keys.addAll(replacing.prior().keys());
            }
        }
        return keys;
    }
}
