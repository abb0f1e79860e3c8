package au.bowerbird.merge;

import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.LinkType;
import org.hl7.fhir.r4.model.Patient.PatientLinkComponent;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;

/** A patient and the resources around it, including those of the patients that were merged into it. */
final class Chart {
    private final Draft draft;
    private final String reference;
    private final Set<Key> scopes = new LinkedHashSet<>();
    private final Set<String> subjects = new HashSet<>();

    Chart(Draft draft, Patient patient) {
        this.draft = draft;
        this.reference = Layer.referenceTo(patient);
        include(patient);
    }

    /** The patient's record numbers and IHI. Identifiers only accumulate, so a resource keyed by one is always found. */
    static List<Key> scopesOf(Patient patient) {
        return patient.getIdentifier().stream()
                .filter(id -> Uris.IHI.equals(id.getSystem()) || id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "MR"))
                .map(Key::of)
                .toList();
    }

    Reference subject() {
        return new Reference(reference);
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
        blank.setId(key.value());
        blank.setProperty("identifier", new Identifier().setSystem(key.system()).setValue(key.value()));
        return blank;
    }

    /** Saves the resource as this patient's, and gives a reference to it; gives nothing if it was left out. */
    Optional<Reference> save(DomainResource resource, String localKey, String field) {
        resource.setProperty(subjectElement(resource), subject());
        boolean saved = draft.saveOrLeaveOut(resource, keyOf(resource, localKey), field);
        return saved ? Optional.of(new Reference(Layer.referenceTo(resource))) : Optional.empty();
    }

    Key keyOf(Resource resource, String localKey) {
        return BusinessKeys.of(resource.fhirType(), scopes.iterator().next(), localKey);
    }

    static String subjectOf(Resource resource) {
        Base[] subject = resource.listChildrenByName(subjectElement(resource), false);
        return subject.length == 0
                ? ""
                : "Patient/" + ((Reference) subject[0]).getReferenceElement().getIdPart();
    }

    private static String subjectElement(Resource resource) {
        return resource instanceof RelatedPerson ? "patient" : "subject";
    }

    private void include(Patient patient) {
        if (!subjects.add(Layer.referenceTo(patient))) {
            return;
        }
        scopes.addAll(scopesOf(patient));
        for (PatientLinkComponent link : patient.getLink()) {
            if (link.getType() == LinkType.REPLACES) {
                draft.follow(link.getOther(), "Patient").ifPresent(retired -> include((Patient) retired));
            }
        }
    }
}
