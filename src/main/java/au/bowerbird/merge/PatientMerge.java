package au.bowerbird.merge;

import au.bowerbird.change.Change;
import au.bowerbird.change.Demographics;
import au.bowerbird.change.Event;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Uris;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Type;

/** The facts that only a patient has. */
record PatientMerge(Supplier supplier, Patient patient) {
    private static final String PROFILE = Uris.AU_CORE + "au-core-patient";
    private static final String NOT_STATED = "9";

    void apply(Demographics demographics, Event event) {
        Overlay.claim(patient, PROFILE);
        indigenousStatus(demographics.indigenousStatus());
        deceased(demographics.deceased());
        if (supplier.is(Origin.Standing.CURRENT)
                && (event == Event.Plain.DELETE || (event == Event.Plain.ADD && patient.hasActive()))) {
            patient.setActive(event == Event.Plain.ADD);
        }
    }

    private void indigenousStatus(Change<Coding> change) {
        if (!change.speaks()) {
            return;
        }
        Coding sent = change.value();
        Extension stored = patient.getExtensionsByUrl(Uris.INDIGENOUS_STATUS).stream()
                .findFirst()
                .orElse(null);
        boolean fillsGap = stored == null
                || (sent != null
                        && !NOT_STATED.equals(sent.getCode())
                        && stored.getValue() instanceof Coding held
                        && NOT_STATED.equals(held.getCode()));
        if (stored != null && !supplier.mayWrite(stored, fillsGap)) {
            return;
        }
        if (sent == null) {
            patient.getExtension().remove(stored);
        } else {
            supplier.mark(
                    (stored == null ? patient.addExtension().setUrl(Uris.INDIGENOUS_STATUS) : stored)
                            .setValue(sent.copy()),
                    "indigenous");
        }
    }

    private void deceased(Change<Type> change) {
        Type sent = change.value();
        if (!change.speaks() || (patient.hasDeceased() && !supplier.mayWrite(patient.getDeceased(), false))) {
            return;
        }
        boolean knowsMore =
                sent instanceof BooleanType died && died.booleanValue() && patient.hasDeceasedDateTimeType();
        if (sent == null) {
            patient.setDeceased(null);
            return;
        }
        if (!knowsMore
                && !(patient.hasDeceased()
                        && sent.primitiveValue().equals(patient.getDeceased().primitiveValue()))) {
            patient.setDeceased(sent.copy());
        }
        supplier.mark(patient.getDeceased(), "deceased");
    }
}
