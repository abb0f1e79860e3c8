package au.bowerbird.merge.chart;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.BirthObservation;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.patient.MergedPatients;
import java.util.Optional;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;

/** The ledger's note on each resource around a patient: whose it first was, and the latest record that spoke of it. */
@Internal
public record Filing(Draft draft) {
    /**
     * It is stored as JSON, so do not rename its components.
     *
     * @param setAside a merge has made it a duplicate
     */
    record Note(Key home, long place, boolean setAside) {}

    public static String pageOf(Resource resource) {
        return "filing " + nameOf(resource);
    }

    /** The page that holds the card of the resource with this name. */
    public static String cardOf(String name) {
        return "card " + name;
    }

    static String dossierOf(Resource relative) {
        return "relative " + nameOf(relative);
    }

    /** Known before the server gives it an id. */
    public static String nameOf(Resource resource) {
        return BusinessKeys.of(resource).map(Key::value).orElse(Layer.referenceTo(resource));
    }

    long placeOf(Resource resource) {
        return note(resource).map(Note::place).orElse(0L);
    }

    /** Call it before the resource is saved. */
    Note next(Resource resource, Key home) {
        return note(resource)
                .map(note -> new Note(note.home(), Math.max(note.place(), draft.place()), note.setAside()))
                .orElse(new Note(home, draft.place(), false));
    }

    Optional<Key> homeOf(Resource resource) {
        return note(resource).map(Note::home);
    }

    boolean isSetAside(Resource resource) {
        return note(resource).filter(Note::setAside).isPresent();
    }

    void setAside(Resource duplicate, Key home, Patient patient) {
        Note note = new Note(home, placeOf(duplicate), true);
        strikeOut(duplicate);
        draft.pages().put(pageOf(duplicate), Layer.referenceTo(patient), note);
    }

    void strikeOut(Resource stored) {
        Resource resource = stored.copy();
        if (resource instanceof RelatedPerson relative) {
            relative.setActive(false);
        } else {
            resource.setProperty("status", new CodeType("entered-in-error"));
        }
        draft.save(resource, BusinessKeys.of(resource).orElseThrow(), "MRG-1");
    }

    /** Moves our resources, by their home. Another writer's stay, and so does each patient's own sex at birth. */
    public void move(Patient from, Patient to, Predicate<Key> homes, String field) {
        for (String type : draft.options().aroundAPatient()) {
            for (Resource stored : draft.layer().about(type, from.getIdPart())) {
                Key key = BusinessKeys.of(stored).orElse(null);
                Note note = note(stored).orElse(new Note(MergedPatients.businessKey(from), 0, false));
                if (key != null && homes.test(note.home()) && !BirthObservation.is(stored)) {
                    Resource moved = stored.copy();
                    Chart.setSubject(moved, to);
                    draft.save(moved, key, field);
                    draft.pages().put(pageOf(moved), Layer.referenceTo(to), note);
                }
            }
        }
    }

    private Optional<Note> note(Resource resource) {
        return draft.layer().current(resource) == null
                ? Optional.empty()
                : draft.pages().read(pageOf(resource), Note.class);
    }
}
