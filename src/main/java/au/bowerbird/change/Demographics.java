package au.bowerbird.change;

import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.Type;

/** The facts that only a patient has. */
public record Demographics(
        Change<Coding> indigenousStatus,
        Change<Type> deceased,
        Change<Type> multipleBirth,
        Change<CodeableConcept> language) {
    public Demographics(Change<Coding> indigenousStatus, Change<Type> deceased) {
        this(indigenousStatus, deceased, Change.silent(), Change.silent());
    }

    public static Demographics silent() {
        return new Demographics(Change.silent(), Change.silent());
    }
}
