package au.bowerbird.change;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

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
        patients.forEach(patient -> keysOf(
                        patient.identity(), patient.event(), patient.care().moves())
                .forEach(keys::add));
        parties.stream().filter(party -> party.person() != null).forEach(staff -> {
            keys.addAll(staff.keys());
            keys.addAll(staff.roleKeys());
        });
        return keys;
    }

    /**
     * Lists the keys of one patient, of any patient whose place they take, and of any patient whose visits move to
     * them.
     */
    @Internal
    public static Stream<Key> keysOf(Identity identity, Event event, List<VisitMove> moves) {
        return identitiesOf(identity, event, moves).flatMap(each -> each.keys().stream());
    }

    /** Lists a patient's identity, and those that the record moves something from. */
    @Internal
    public static Stream<Identity> identitiesOf(Identity identity, Event event, List<VisitMove> moves) {
        List<Identity> all = new ArrayList<>(List.of(identity));
        moves.stream().map(VisitMove::from).filter(Objects::nonNull).forEach(all::add);
        if (event instanceof Event.Replacing replacing) {
            all.add(replacing.prior());
        }
        return all.stream();
    }
}
