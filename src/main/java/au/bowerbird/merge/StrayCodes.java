package au.bowerbird.merge;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Findings;
import au.bowerbird.portrait.Stamp;
import java.util.List;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Patient;

/** A sender may name a real code system and a code that is not in it. That must not cost the patient the record. */
record StrayCodes(Draft draft) {
    /** Turns each such answer in our extensions into text, and says whether there was one. */
    boolean keepAsText(Patient patient, String field) {
        List<CodeableConcept> stray = patient.getExtension().stream()
                .filter(entry -> Stamp.of(entry) != null)
                .flatMap(entry -> entry.getExtension().stream())
                .map(Extension::getValue)
                .filter(CodeableConcept.class::isInstance)
                .map(CodeableConcept.class::cast)
                .filter(this::isRefused)
                .toList();
        for (CodeableConcept concept : stray) {
            draft.findings()
                    .irregular(
                            field,
                            Findings.quote(concept.getCodingFirstRep().getCode())
                                    + " is not a code of the system that it names; kept as text");
            concept.setText(concept.hasText() ? concept.getText() : new Answer(concept).label())
                    .getCoding()
                    .clear();
        }
        return !stray.isEmpty();
    }

    private boolean isRefused(CodeableConcept concept) {
        Observation carrier = new Observation()
                .setStatus(ObservationStatus.FINAL)
                .setCode(new CodeableConcept().setText("any"))
                .setValue(concept);
        return concept.hasCoding() && !draft.checker().check(carrier, null).isEmpty();
    }
}
