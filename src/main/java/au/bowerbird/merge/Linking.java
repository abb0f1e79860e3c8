package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Event;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.hl7.fhir.r4.model.Patient.PatientLinkComponent;
import org.hl7.fhir.r4.model.Reference;

/** A24 and A37: patients who stay apart, but point at each other. */
record Linking(Draft draft) {
    void apply(Event event, List<Patient> patients) {
        if (event != Event.Plain.LINK && event != Event.Plain.UNLINK) {
            return;
        }
        Set<String> references =
                patients.stream().map(Layer::referenceTo).collect(Collectors.toCollection(LinkedHashSet::new));
        for (Patient saved : patients) {
            Patient patient =
                    (Patient) requireNonNull(draft.layer().current(saved)).copy();
            for (String other : references) {
                Predicate<PatientLinkComponent> toOther = link -> link.getType() == LinkType.SEEALSO
                        && other.equals(link.getOther().getReference());
                if (event == Event.Plain.UNLINK) {
                    patient.getLink().removeIf(toOther);
                } else if (!other.equals(Layer.referenceTo(patient))
                        && patient.getLink().stream().noneMatch(toOther)) {
                    patient.addLink().setType(LinkType.SEEALSO).setOther(new Reference(other));
                }
            }
            draft.save(patient, PatientFinder.businessKey(patient), "PID");
        }
    }
}
