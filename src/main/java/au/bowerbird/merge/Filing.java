package au.bowerbird.merge;

import au.bowerbird.change.Key;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** The ledger's note on each resource around a patient: whose it first was, and the latest record that spoke of it. */
record Filing(Draft draft) {
    private static final List<String> TYPES =
            List.of("RelatedPerson", "Encounter", "ServiceRequest", "Specimen", "Observation", "DiagnosticReport");

    /**
     * The journal stores the names of these parts.
     *
     * @param setAside the status, or a relative's {@code active}, that it had before a merge made it a duplicate
     */
    record Note(Key home, long place, @Nullable String setAside) {}

    static String pageOf(Resource resource) {
        return "filing " + nameOf(resource);
    }

    /** Known before the server gives it an id. */
    static String nameOf(Resource resource) {
        return BusinessKeys.of(resource).map(Key::value).orElse(Layer.referenceTo(resource));
    }

    long placeOf(Resource resource) {
        return note(resource).map(Note::place).orElse(0L);
    }

    /** Call it before the resource is saved. */
    Note next(Resource resource, Key home) {
        return note(resource)
                .map(note -> new Note(note.home(), Math.max(note.place(), draft.place()), note.setAside()))
                .orElse(new Note(home, draft.place(), null));
    }

    Optional<Key> homeOf(Resource resource) {
        return note(resource).map(Note::home);
    }

    boolean isSetAside(Resource resource) {
        return note(resource).map(Note::setAside).isPresent();
    }

    /** Moves our resources, by their home. Another writer's stay, and so does each patient's own sex at birth. */
    void move(Patient from, Patient to, Predicate<Key> homes, String field) {
        for (String type : TYPES) {
            for (Resource stored : draft.layer().about(type, from.getIdPart())) {
                Key key = BusinessKeys.of(stored).orElse(null);
                Note note = note(stored).orElse(new Note(Family.businessKey(from), 0, null));
                if (key != null && homes.test(note.home()) && !BirthObservation.is(stored)) {
                    Resource moved = stored.copy();
                    Chart.setSubject(moved, to);
                    draft.save(moved, key, field);
                    draft.pages().put(pageOf(moved), Layer.referenceTo(to), note);
                }
            }
        }
    }

    Optional<Note> note(Resource resource) {
        return draft.layer().current(resource) == null
                ? Optional.empty()
                : draft.pages().read(pageOf(resource), Note.class);
    }
}
