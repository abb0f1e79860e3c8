package au.bowerbird.merge.patient;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.merge.Draft;
import au.bowerbird.portrait.FactElements;
import org.hl7.fhir.r4.model.Patient;

/**
 * The patient that a record's keys name, who may since have been merged into another.
 *
 * @param key the key that found the patient
 */
@Internal
public record FoundPatient(Patient patient, Key key) {
    boolean isLive() {
        return !FactElements.isRetired(patient) && MergedPatients.holdsAsLive(patient, key);
    }

    boolean isByNumber() {
        return !key.system().equals(Uris.IHI);
    }

    /** True for a number that was merged into this patient without ever having had a patient of its own. */
    public boolean isRetiredNumber(Draft draft) {
        return draft.dossierOf(patient).retiredNumbers().contains(key);
    }

    /** Where the words of a record for this key go. */
    public Dossier dossier(Draft draft) {
        return isRetiredNumber(draft) ? draft.dossierOf(patient, key) : draft.dossierOf(patient);
    }
}
