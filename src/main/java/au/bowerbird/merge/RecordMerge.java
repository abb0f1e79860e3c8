package au.bowerbird.merge;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Event;
import au.bowerbird.change.Fact;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.r4.model.Patient;

/** The steps of merging one record, in order. */
record RecordMerge(Draft draft, Workspace.Options options) {
    /** Gives each patient's change, by that patient's reference. */
    Map<String, PatientChange> apply(Changes changes) {
        Map<String, PatientChange> applied = new LinkedHashMap<>();
        List<Patient> patients = new ArrayList<>();
        for (PatientChange change : changes.patients()) {
            Succession succession = new Succession(draft);
            Patient patient = succession.find(change);
            boolean byOldNumber = new PatientFinder(draft).isByOldNumber(change.identity(), patient);
            // An extract goes on listing a merged patient, and that row must not overwrite the survivor's.
            Draft own = byOldNumber && changes.origin().fromTable() ? draft.asAnotherTable() : draft;
            new RecordMerge(own, options).apply(change, patient, succession, byOldNumber);
            patients.add(patient);
            applied.put(Layer.referenceTo(patient), change);
        }
        if (!patients.isEmpty()) {
            new Linking(draft).apply(changes.patients().get(0).event(), patients);
        }
        return applied;
    }

    private void apply(PatientChange change, Patient patient, Succession succession, boolean byOldNumber) {
        String birthDateBefore = patient.getBirthDateElement().getValueAsString();
        SexAtBirthMerge sexAtBirth = new SexAtBirthMerge(draft, patient);

        new IdentifierMerge(draft, patient).apply(change.identity(), change.event());
        PersonMerge person = new PersonMerge(draft, patient, sexAtBirth);
        person.apply(change.person());
        new PatientMerge(draft.supplier(), patient)
                .apply(change.demographics(), byOldNumber ? Event.Plain.UPDATE : change.event());
        succession.complete(patient, change, sexAtBirth);

        Chart chart = new Chart(draft, patient);
        CareMerge care = new CareMerge(draft, chart);
        care.apply(change.care());
        // After the results, which its evidence may point at.
        new StatementMerge(draft, patient, care::referenceTo)
                .apply(Fact.CLINICAL_SEX, change.person().statements());
        person.finish();
        save(
                patient,
                change.identity().field().startsWith("PID")
                        ? "PID"
                        : change.identity().field());

        if (options.sexAtBirthObservation()) {
            new BirthObservation(draft, chart, patient).agree(sexAtBirth.observed(), birthDateBefore);
        }
    }

    private void save(Patient patient, String field) {
        try {
            draft.save(patient, PatientFinder.businessKey(patient), field);
        } catch (Refusal invalid) {
            if (!new StrayCodes(draft).keepAsText(patient, field)) {
                throw invalid;
            }
            draft.save(patient, PatientFinder.businessKey(patient), field);
        }
    }
}
