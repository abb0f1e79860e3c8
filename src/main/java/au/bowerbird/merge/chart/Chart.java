package au.bowerbird.merge.chart;

import au.bowerbird.care.Folder;
import au.bowerbird.change.Care;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Statement;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.meaning.VitalProfiles;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.patient.Authorities;
import au.bowerbird.merge.patient.IdentityGuard;
import au.bowerbird.merge.patient.MergedPatients;
import au.bowerbird.portrait.Portrait;
import au.bowerbird.portrait.RecordWords;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.ResourceFactory;
import org.jspecify.annotations.Nullable;

/** A patient and the resources around it, including those of the patients that were merged into it. */
@Internal
public final class Chart implements Folder {
    private final Draft draft;
    private final Patient patient;
    private final List<Key> homes;
    private final Set<Key> scopes;
    /** The keys of the patient and of each who was merged into it, by reference. */
    private final Map<String, List<Key>> subjects = new HashMap<>();

    private final boolean isApart;

    /** @param homes the keys of the patient that the record names; what it creates is filed under the first */
    public Chart(Draft draft, Patient patient, List<Key> homes) {
        this(draft, patient, homes, false);
    }

    private Chart(Draft draft, Patient patient, List<Key> homes, boolean isApart) {
        this.draft = draft;
        this.patient = patient;
        this.homes = homes;
        this.isApart = isApart;
        this.scopes = new LinkedHashSet<>(homes);
        for (Patient member : new MergedPatients(draft).members(patient)) {
            subjects.put(Layer.referenceTo(member), MergedPatients.keysOf(member));
            scopes.addAll(isApart ? List.of() : MergedPatients.keysOf(member));
        }
    }

    /** Makes a chart that shows only the resources that were first filed under these keys. */
    static Chart apart(Draft draft, Patient patient, List<Key> homes) {
        return new Chart(draft, patient, homes, true);
    }

    public String reference() {
        return Layer.referenceTo(patient);
    }

    @Override
    public Origin origin() {
        return draft.supplier().origin();
    }

    @Override
    public String source() {
        return draft.supplier().owner();
    }

    @Override
    public String formerSource() {
        return draft.supplier().formerOwner();
    }

    @Override
    public List<Class<? extends DomainResource>> types() {
        return draft.options().aroundAPatient().stream()
                .<Class<? extends DomainResource>>map(
                        type -> ResourceFactory.createResource(type).getClass().asSubclass(DomainResource.class))
                .toList();
    }

    @Override
    public List<Folder> homes() {
        return scopes.stream()
                .<Folder>map(scope -> new Chart(draft, patient, List.of(scope), isApart))
                .toList();
    }

    @Override
    public long place() {
        return draft.place();
    }

    @Override
    public @Nullable Long sent() {
        return draft.sent();
    }

    @Override
    public Findings findings() {
        return draft.findings();
    }

    @Override
    public <R extends DomainResource> Optional<R> find(Class<R> type, String key) {
        return findAll(type, BusinessKeys.of(type.getSimpleName(), scopes, key)).stream()
                .findFirst();
    }

    @Override
    public <R extends DomainResource> Optional<R> findOwn(Class<R> type, String key) {
        return findAll(type, BusinessKeys.of(type.getSimpleName(), homes, key)).stream()
                .findFirst();
    }

    @Override
    public <R extends DomainResource> List<R> findAll(Class<R> type, List<Key> identifiers) {
        return draft.layer().find(type.getSimpleName(), identifiers).stream()
                .filter(this::holds)
                .map(resource -> type.cast(resource.copy()))
                .toList();
    }

    @Override
    public <R extends DomainResource> List<R> all(Class<R> type) {
        List<Resource> all = draft.layer().current(patient) == null
                ? List.of()
                : draft.layer().about(type.getSimpleName(), patient.getIdPart());
        return all.stream()
                .filter(resource -> BusinessKeys.of(resource).isPresent() && holds(resource))
                .map(resource -> type.cast(resource.copy()))
                .toList();
    }

    @Override
    public <R extends DomainResource> Optional<R> follow(Class<R> type, Reference reference) {
        return draft.follow(reference, type.getSimpleName())
                .filter(resource -> BusinessKeys.of(resource).isPresent() && holds(resource))
                .map(resource -> type.cast(resource.copy()));
    }

    @Override
    public boolean wasMoved(Class<? extends DomainResource> type, String key) {
        return find(type, key).isEmpty()
                && !draft.layer()
                        .find(type.getSimpleName(), BusinessKeys.of(type.getSimpleName(), homes, key))
                        .isEmpty();
    }

    @Override
    public <R extends DomainResource> R create(R resource, String localKey) {
        Key key = keyOf(resource, localKey);
        draft.layer()
                .alike(resource.fhirType(), key)
                .filter(taken -> !taken.getIdPart().equals(resource.getIdPart()))
                .ifPresent(taken -> {
                    throw new Refusal(
                            Refusal.Reason.AMBIGUOUS_PATIENT,
                            resource.fhirType(),
                            Layer.referenceTo(taken)
                                    + " has this record's identifier but is another patient's; it, or the patient's number, was moved");
                });
        if (resource.hasId()) {
            draft.pages()
                    .put(
                            Filing.pageOf(resource),
                            reference(),
                            new Filing.Note(scopes.iterator().next(), place(), false));
        } else {
            resource.setId(key.value());
        }
        if (!Target.keysOf(resource).contains(key)) {
            resource.setProperty(
                    "identifier", new Identifier().setSystem(key.system()).setValue(key.value()));
        }
        setSubject(resource, patient);
        return resource;
    }

    @Override
    public Optional<Reference> save(DomainResource resource, String localKey, String field) {
        List<Key> own = Target.keysOf(resource);
        Key home = scopes.stream()
                .filter(scope -> own.contains(BusinessKeys.of(resource.fhirType(), scope, localKey)))
                .findFirst()
                .orElse(scopes.iterator().next());
        Filing.Note note = new Filing(draft).next(resource, home);
        if (resource instanceof Observation observation) {
            VitalProfiles.apply(observation, findings(), field);
        }
        setSubject(resource, patient);
        if (!draft.saveOrLeaveOut(
                resource, BusinessKeys.of(resource).orElseGet(() -> keyOf(resource, localKey)), field)) {
            return Optional.empty();
        }
        draft.pages().put(Filing.pageOf(resource), reference(), note);
        return Optional.of(new Reference(Layer.referenceTo(resource)));
    }

    @Override
    public Optional<Reference> save(RelatedPerson relative, Person person, String key, String field) {
        LedgerPages pages = draft.pages().draft();
        boolean isStored = draft.layer().current(relative) != null;
        Lineage lineage = Lineage.of(
                draft.adopting(pages.edit(Filing.dossierOf(relative), reference(), known -> isStored), relative));
        lineage.hear(
                place(),
                new RecordWords(origin()).of(person, result -> Optional.empty()).all(draft::word));
        new Portrait(relative, lineage).paint();
        Optional<Reference> saved = save(relative, key, field);
        saved.ifPresent(unused -> pages.keep());
        return saved;
    }

    /**
     * An order has only one source, so it needs no dossier: the stamps on its extensions say all that has to be known.
     */
    @Override
    public void portray(
            DomainResource order, List<Statement> clinicalSex, Function<Care.Result, Optional<Reference>> results) {
        if (!clinicalSex.isEmpty()) {
            Lineage lineage = Lineage.of(draft.adopting(new Dossier(), order));
            lineage.hear(
                    place(),
                    new RecordWords(origin())
                            .of(Person.stating(clinicalSex), results)
                            .all(draft::word));
            new Portrait(order, lineage).paint();
        }
    }

    @Override
    public long placeOf(Resource resource) {
        return new Filing(draft).placeOf(resource);
    }

    @Override
    public Optional<Resource> anothers(Reference link) {
        return draft.follow(link, String.valueOf(link.getReferenceElement().getResourceType()))
                .filter(found -> BusinessKeys.of(found).isPresent() && !subjects.containsKey(subjectOf(found)));
    }

    @Override
    public <T> Optional<T> noteOn(Resource resource, Class<T> type) {
        return draft.pages().read(Filing.cardOf(Filing.nameOf(resource)), type);
    }

    @Override
    public <T> List<T> notesOn(Class<? extends DomainResource> resourceType, String key, Class<T> type) {
        return BusinessKeys.of(resourceType.getSimpleName(), scopes, key).stream()
                .flatMap(name -> draft.pages().read(Filing.cardOf(name.value()), type).stream())
                .toList();
    }

    @Override
    public void putNoteOn(Resource resource, Object note) {
        draft.pages().put(Filing.cardOf(Filing.nameOf(resource)), reference(), note);
    }

    @Override
    public <T> List<T> notes(String name, Class<T> type, boolean merged) {
        List<String> names = (merged ? scopes : homes)
                .stream().map(scope -> pageOf(scope, name)).toList();
        draft.pages().prefetch(names);
        return names.stream()
                .flatMap(page -> draft.pages().read(page, type).stream())
                .toList();
    }

    @Override
    public void putNote(String name, Object note) {
        draft.pages().put(pageOf(scopes.iterator().next(), name), reference(), note);
    }

    @Override
    public void putNoteFor(Identity other, String name, Object note) {
        new Authorities(draft).locate(other, Person.stating(List.of())).keys().forEach(key -> draft.pages()
                .put(pageOf(key, name), reference(), note));
    }

    @Override
    public Optional<Folder> of(Identity other) {
        Person nobody = Person.stating(List.of());
        return new IdentityGuard(draft, nobody)
                .find(new Authorities(draft).locate(other, nobody), null)
                .map(found -> new Chart(
                        draft,
                        new MergedPatients(draft).survivorOf(found.patient()),
                        MergedPatients.keysOf(found.patient())));
    }

    @Override
    public Key homeOf(Resource resource) {
        // An earlier release noted no home, and moved nothing in a merge.
        List<Key> subjects = draft.layer().current(resource) == null
                ? List.of()
                : this.subjects.getOrDefault(subjectOf(resource), List.of());
        return new Filing(draft)
                .homeOf(resource)
                .or(() -> subjects.stream().findFirst())
                .filter(home -> isApart || scopes.contains(home))
                .orElse(scopes.iterator().next());
    }

    @Override
    public boolean isOwn(Resource resource) {
        return homes.contains(homeOf(resource));
    }

    @Override
    public boolean isUnderRetiredNumber() {
        return !homes.equals(MergedPatients.keysOf(patient));
    }

    @Override
    public Folder beside(Resource resource) {
        return isOwn(resource) ? this : new Chart(draft, patient, List.of(homeOf(resource)));
    }

    @Override
    public void keepApart(DomainResource resource) {
        new UnmergedCopies(draft, patient).keep(resource, homeOf(resource));
    }

    @Override
    public void setAside(DomainResource duplicate) {
        keepApart(duplicate);
        new Filing(draft).setAside(duplicate, homeOf(duplicate), patient);
    }

    /**
     * Whether the resource is in this chart. Only a merge sets a resource aside, so the ledger is not asked about a
     * patient who has had none.
     */
    private boolean holds(Resource resource) {
        return subjects.containsKey(subjectOf(resource))
                && (!isApart || isOwn(resource))
                && (subjects.size() == 1 || !new Filing(draft).isSetAside(resource));
    }

    public Key keyOf(Resource resource, String localKey) {
        return BusinessKeys.of(resource.fhirType(), scopes.iterator().next(), localKey);
    }

    public static String subjectOf(Resource resource) {
        String name = subjectElement(resource);
        Base[] subject = resource.getProperty(name.hashCode(), name, false);
        return subject == null || subject.length == 0
                ? ""
                : "Patient/" + ((Reference) subject[0]).getReferenceElement().getIdPart();
    }

    static void setSubject(Resource resource, Patient patient) {
        resource.setProperty(subjectElement(resource), new Reference(Layer.referenceTo(patient)));
    }

    private static String pageOf(Key scope, String name) {
        return "index " + BusinessKeys.uuid(scope + "\n" + name);
    }

    private static String subjectElement(Resource resource) {
        return resource.getProperty("subject".hashCode(), "subject", false) == null ? "patient" : "subject";
    }
}
