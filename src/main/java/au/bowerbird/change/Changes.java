package au.bowerbird.change;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/**
 * Everything that one record asks for.
 *
 * @param parties each before those that refer to it
 * @param unmapped its segments and fields that had data and were not read, like ZPD and PID-16
 */
public record Changes(
        Origin origin, List<PatientChange> patients, @Internal List<Party> parties, List<String> unmapped) {
    public Changes(Origin origin, List<PatientChange> patients) {
        this(origin, patients, List.of(), List.of());
    }
    /** The keys of every patient or member of staff that the record touches. Records that share one must stay in order. */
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
        parties.stream().filter(party -> party.person() != null).forEach(staff -> {
            keys.addAll(staff.keys());
            keys.addAll(staff.roleKeys());
        });
        return keys;
    }
}
