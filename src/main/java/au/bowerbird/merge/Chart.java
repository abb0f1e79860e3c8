package au.bowerbird.merge;

import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;

/** A patient and the resources around it, including those of the patients that were merged into it. */
final class Chart {
    private final Draft draft;
    private final Patient patient;
    private final Set<Key> scopes;
    private final Set<String> subjects = new HashSet<>();

    /** @param homes the keys of the patient that the record names; what it creates is filed under the first */
    Chart(Draft draft, Patient patient, List<Key> homes) {
        this.draft = draft;
        this.patient = patient;
        this.scopes = new LinkedHashSet<>(homes);
        for (Patient member : new Family(draft).members(patient)) {
            subjects.add(Layer.referenceTo(member));
            scopes.addAll(Family.keysOf(member));
        }
    }

    String reference() {
        return Layer.referenceTo(patient);
    }

    /** An editable copy of the stored resource with this key. */
    <R extends DomainResource> Optional<R> find(Class<R> type, String localKey) {
        return findAll(type, BusinessKeys.of(type.getSimpleName(), scopes, localKey)).stream()
                .findFirst();
    }

    <R extends DomainResource> List<R> findAll(Class<R> type, List<Key> identifiers) {
        return draft.layer().find(type.getSimpleName(), identifiers).stream()
                .filter(resource -> subjects.contains(subjectOf(resource)))
                .map(resource -> type.cast(resource.copy()))
                .toList();
    }

    /** Gives a new resource its business identifier and id. */
    <R extends DomainResource> R create(R blank, String localKey) {
        Key key = keyOf(blank, localKey);
        draft.layer().alike(blank.fhirType(), key).ifPresent(taken -> {
            throw new Refusal(
                    Refusal.Reason.AMBIGUOUS_PATIENT,
                    blank.fhirType(),
                    Layer.referenceTo(taken)
                            + " has this record's identifier but is another patient's; it, or the patient's number, was moved");
        });
        blank.setId(key.value());
        blank.setProperty("identifier", new Identifier().setSystem(key.system()).setValue(key.value()));
        setSubject(blank, patient);
        return blank;
    }

    /** Saves the resource, unless a later record has spoken of it. Gives a reference to it, or none if it was left out. */
    Optional<Reference> save(DomainResource resource, String localKey, String field) {
        boolean stands = new Filing(draft).isOvertaken(resource) || file(resource, localKey, field);
        return stands ? Optional.of(new Reference(Layer.referenceTo(resource))) : Optional.empty();
    }

    /** Saves the resource as this patient's, and says whether it was valid. */
    boolean file(DomainResource resource, String localKey, String field) {
        List<Key> own = Target.keysOf(resource);
        Key home = scopes.stream()
                .filter(scope -> own.contains(BusinessKeys.of(resource.fhirType(), scope, localKey)))
                .findFirst()
                .orElse(scopes.iterator().next());
        Filing.Note note = new Filing(draft).next(resource, home);
        setSubject(resource, patient);
        boolean saved = draft.saveOrLeaveOut(resource, keyOf(resource, localKey), field);
        if (saved) {
            draft.pages().put(Filing.pageOf(resource), reference(), note);
        }
        return saved;
    }

    Key keyOf(Resource resource, String localKey) {
        return BusinessKeys.of(resource.fhirType(), scopes.iterator().next(), localKey);
    }

    static String subjectOf(Resource resource) {
        Base[] subject = resource instanceof Patient
                ? new Base[0]
                : resource.listChildrenByName(subjectElement(resource), false);
        return subject.length == 0
                ? ""
                : "Patient/" + ((Reference) subject[0]).getReferenceElement().getIdPart();
    }

    static void setSubject(Resource resource, Patient patient) {
        resource.setProperty(subjectElement(resource), new Reference(Layer.referenceTo(patient)));
    }

    private static String subjectElement(Resource resource) {
        return resource instanceof RelatedPerson ? "patient" : "subject";
    }
}
