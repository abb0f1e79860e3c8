package au.bowerbird.merge.patient;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import au.bowerbird.portrait.FactElements;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.jspecify.annotations.Nullable;

/**
 * Finds a patient by record number or IHI, and holds the record whenever it may be about someone else.
 *
 * @param isAssigned an operator has compared the two people, so no difference between them counts
 */
@Internal
public record IdentityGuard(Draft draft, Person person, boolean isAssigned) {
    public IdentityGuard(Draft draft, Person person) {
        this(draft, person, false);
    }

    static Refusal held(Identity identity, String cause) {
        return new Refusal(Refusal.Reason.AMBIGUOUS_PATIENT, identity.field(), cause);
    }

    /** The patient that an earlier application of this record reached. */
    Optional<FoundPatient> earlier(Identity identity) {
        return addressees(
                        identity,
                        draft.layer().find("Patient", identity.keys()).stream()
                                .map(Patient.class::cast)
                                .toList())
                .filter(addressee -> addressee.dossier(draft).hasHeard(draft.place()))
                .findFirst();
    }

    /** Finds the patient. {@code other} is a patient whom the same record retires, who may carry the same IHI. */
    public Optional<FoundPatient> find(Identity identity, @Nullable Patient other) {
        MergedPatients family = new MergedPatients(draft);
        List<Patient> holders = family.holders(identity.keys()).stream()
                .filter(holder -> other == null || !MergedPatients.same(family.survivorOf(holder), other))
                .toList();
        List<String> survivors = holders.stream()
                .map(family::survivorOf)
                .map(Layer::referenceTo)
                .distinct()
                .toList();
        if (survivors.size() > 1) {
            throw held(identity, "the identifiers lead to more than one patient: " + String.join(", ", survivors));
        }
        Optional<FoundPatient> found = addressees(identity, holders)
                .filter(addressee -> MergedPatients.answersTo(addressee.patient(), addressee.key()))
                .findFirst();
        found.filter(addressee -> !addressee.isByNumber() && !isAssigned)
                .ifPresent(addressee -> checkIhiAlone(identity, addressee.patient()));
        return found;
    }

    void checkPerson(Identity identity, FoundPatient found) {
        if (isAssigned || !new DemographicMatch(draft, found.patient()).isStranger(person)) {
            return;
        }
        String cause = "the name and birth date both differ from those of " + Layer.referenceTo(found.patient())
                + ", who has this number";
        if (!identifies(found)) {
            throw held(identity, cause);
        }
        draft.findings().conflict(identity.field(), cause + "; taken as the same patient, now identified");
    }

    /**
     * A record that has the survivor's key but the name and birth date of a patient who was merged in is about that
     * patient. So it only fills gaps, and goes back with them if the merge is undone.
     */
    FoundPatient amongMerged(FoundPatient found) {
        List<FoundPatient> merged = new ArrayList<>();
        for (Patient member : new MergedPatients(draft).members(found.patient())) {
            if (!MergedPatients.same(member, found.patient())) {
                merged.add(new FoundPatient(member, MergedPatients.businessKey(member)));
            }
            draft.dossierOf(member).retiredNumbers().forEach(number -> merged.add(new FoundPatient(member, number)));
        }
        boolean isOwn =
                merged.isEmpty() || identifies(found) || !new DemographicMatch(found.dossier(draft)).isStranger(person);
        return merged.stream()
                .filter(member -> member.dossier(draft).hasHeard(draft.place())
                        || (!isOwn && new DemographicMatch(member.dossier(draft)).isLike(person)))
                .findFirst()
                .orElse(found);
    }

    /** An ADT from a source that already speaks for the patient under this live number. */
    private boolean identifies(FoundPatient found) {
        return draft.supplier().origin().adt()
                && found.isByNumber()
                && found.isLive()
                && found.dossier(draft)
                        .isSpokenFor(found.key(), draft.supplier().owner());
    }

    /** A conditional create must find nobody, whatever the server's idea of a match. */
    Patient create(Identity identity) {
        Key key = identity.keys().get(0);
        draft.layer().alike("Patient", key).ifPresent(holder -> {
            throw held(
                    identity,
                    key.system().equals(Uris.IHI)
                            ? "the only key is an IHI that " + Layer.referenceTo(holder) + " has given up"
                            : "the FHIR server takes this number for that of " + Layer.referenceTo(holder)
                                    + ", which differs in letter case");
        });
        Patient patient = new Patient().setActive(true);
        patient.setId(BusinessKeys.uuid("Patient\n" + key));
        return patient;
    }

    /** A PI may be this patient's MR, or a stranger's own number. Without a birth date, only the name can tell. */
    void checkOtherType(Identity identity, Patient patient) {
        DemographicMatch likeness = new DemographicMatch(draft, patient);
        if (draft.supplier().origin().assignee() == null
                && likeness.nameDiffers(person)
                && !likeness.hasBirthDate(person)) {
            throw held(
                    identity,
                    Layer.referenceTo(patient)
                            + " has this number as another type, with a name that differs, and no birth date confirms it");
        }
    }

    private void checkIhiAlone(Identity identity, Patient patient) {
        MergedPatients family = new MergedPatients(draft);
        DemographicMatch likeness = new DemographicMatch(draft, patient);
        String onlyIhi = "only the IHI matches " + Layer.referenceTo(patient);
        if (likeness.birthDateDiffers(person)) {
            throw held(identity, onlyIhi + ", whose birth date differs");
        }
        if (likeness.nameDiffers(person) && !likeness.hasBirthDate(person)) {
            throw held(identity, onlyIhi + ", whose name differs, and no birth date confirms it");
        }
        if (identity.recordNumbers().stream()
                .anyMatch(number -> new Authorities(draft).gaveAnother(number, family.survivorOf(patient)))) {
            throw held(identity, onlyIhi + ", who has another number from the same authority");
        }
        boolean givenUp = draft.layer().find("Patient", identity.keys()).size()
                > family.holders(identity.keys()).size();
        if (givenUp && identity.recordNumbers().isEmpty() && !likeness.hasBirthDate(person)) {
            throw held(identity, onlyIhi + ", and another patient has given it up");
        }
    }

    /** Best first: by number before by IHI, and by a live key before an old one. */
    private static Stream<FoundPatient> addressees(Identity identity, List<Patient> patients) {
        return patients.stream()
                .flatMap(patient -> identity.keys().stream()
                        .filter(Target.keysOf(patient)::contains)
                        .map(key -> new FoundPatient(patient, key)))
                .sorted(Comparator.comparing((FoundPatient found) -> !found.isByNumber())
                        .thenComparing(found -> !found.isLive())
                        .thenComparing(found -> FactElements.isRetired(found.patient())));
    }
}
