package au.bowerbird.merge;

import java.util.stream.Collectors;
import au.bowerbird.change.Event;
import org.hl7.fhir.r4.model.Patient.LinkType;
import java.util.LinkedHashSet;
import java.util.List;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.PatientLinkComponent;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.Reference;
import java.util.Set;
import static java.util.Objects.requireNonNull;

/** A24 and A37: patients who stay apart, but point at each other. */
record Linking(Draft draft) {
    void apply(Event event, List<Patient> patients) {
        if (event != Event.Plain.LINK && event != Event.Plain.UNLINK) {
            return;
        }
        Set<String> references = patients.stream().map(Layer::referenceTo).collect(Collectors.toCollection(LinkedHashSet::new));
        for (Patient saved : patients) {
            Patient patient = (Patient) requireNonNull(draft.layer().current(saved)).copy();
            for (String other : references) {
                Predicate<PatientLinkComponent> toOther = link -> link.getType() == LinkType.SEEALSO && other.equals(link.getOther().getReference());
                if (event == Event.Plain.UNLINK) {
                    patient.getLink().removeIf(toOther);
                } else if (!other.equals(Layer.referenceTo(patient)) && patient.getLink().stream().noneMatch(toOther)) {
                    patient.addLink().setType(LinkType.SEEALSO).setOther(new Reference(other));
                }
            }
            draft.save(patient, PatientFinder.businessKey(patient), "PID");
        }
    }
}
