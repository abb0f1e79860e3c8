package au.bowerbird.merge.chart;

import static java.util.Objects.requireNonNull;

import au.bowerbird.care.CareMerge;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;

/**
 * What came under two numbers, as it would be had they never been merged. The ledger keeps each copy so, and applies the
 * records of its own number to it, until an unmerge puts it back.
 */
@Internal
public record UnmergedCopies(Draft draft, Patient survivor) {
    /**
     * The copies that belong to one patient number, by their business identifiers. This is stored as JSON, so do not
     * rename its components.
     */
    record Copies(Map<String, Copy> copies) {}

    /** @param notes the ledger's pages on it, by name */
    record Copy(String reference, String json, long place, Map<String, String> notes) {}

    void keep(Resource resource, Key home) {
        Map<String, Copy> copies = new TreeMap<>(copiesOf(home));
        Resource stored = draft.layer().current(resource);
        if (stored != null && !copies.containsKey(Filing.nameOf(stored))) {
            copies.put(Filing.nameOf(stored), copyOf(stored, draft));
            put(home, copies);
        }
    }

    /**
     * Applies a record to the copies of its own number alone.
     *
     * @param together applies it to the merged patient
     */
    public void apply(Care care, List<Key> homes, Runnable together) {
        Draft apart = draft.scratch();
        Map<Key, List<Resource>> restored = new UnmergedCopies(apart, survivor).putBack(homes, false);
        if (!restored.isEmpty() || !care.relatives().isEmpty()) {
            new CareMerge(Chart.apart(apart, survivor, homes)).apply(care);
        }
        restored.forEach((home, resources) -> {
            Map<String, Copy> copies = new TreeMap<>();
            resources.stream()
                    .flatMap(resource -> Stream.ofNullable(apart.layer().current(resource)))
                    .flatMap(resource -> Stream.concat(Stream.of(resource), partsOf(resource, apart)))
                    .forEach(resource -> copies.put(Filing.nameOf(resource), copyOf(resource, apart)));
            put(home, copies);
        });
        Map<Key, Copy> newRelatives = new TreeMap<>();
        apart.layer().writes().stream()
                .filter(write -> write.before() == null && write.resource() instanceof RelatedPerson)
                .forEach(write -> newRelatives.put(keyOf(write.resource()), copyOf(write.resource(), apart)));
        together.run();
        newRelatives.forEach((key, copy) -> {
            if (draft.layer().find("RelatedPerson", List.of(key)).isEmpty()) { // the other number already had them
                Map<String, Copy> copies = new TreeMap<>(copiesOf(homes.get(0)));
                copies.putIfAbsent(key.value(), copy);
                put(homes.get(0), copies);
            }
        });
    }

    /** Puts back these homes' copies, and says whether there were any. */
    public boolean restore(List<Key> homes) {
        Map<Key, List<Resource>> restored = putBack(homes, true);
        restored.keySet().forEach(home -> put(home, Map.of()));
        return !restored.isEmpty();
    }

    /** @param isForGood a report then loses the parts that it gained from the other number */
    private Map<Key, List<Resource>> putBack(List<Key> homes, boolean isForGood) {
        Map<Key, List<Resource>> restored = new TreeMap<>();
        Map<String, String> references = new HashMap<>();
        List<Resource> gained = new ArrayList<>();
        for (Key home : homes.stream().distinct().toList()) {
            List<Resource> resources =
                    copiesOf(home).values().stream().map(UnmergedCopies::read).toList();
            resources.stream().map(Resource::fhirType).distinct().forEach(type -> draft.layer()
                    .find(
                            type,
                            resources.stream()
                                    .filter(resource -> resource.fhirType().equals(type))
                                    .map(UnmergedCopies::keyOf)
                                    .toList()));
            for (Resource resource : resources) {
                Copy copy = requireNonNull(copiesOf(home).get(Filing.nameOf(resource)));
                Optional<Resource> stored = draft.layer().find(resource.fhirType(), List.of(keyOf(resource))).stream()
                        .findFirst();
                if (stored.flatMap(new Filing(draft)::homeOf)
                        .filter(now -> !now.equals(home))
                        .isPresent()) {
                    continue; // a visit that has been moved to another patient
                }
                resource.setIdElement(stored.map(Resource::getIdElement)
                        .orElse(new IdType(keyOf(resource).value()))
                        .copy());
                stored.ifPresent(now -> resource.setMeta(
                        now.getMeta().copy().setProfile(resource.getMeta().getProfile())));
                stored.filter(now -> isForGood)
                        .ifPresent(now -> partsOf(now, draft).forEach(gained::add));
                Chart.setSubject(resource, survivor);
                references.put(copy.reference(), Layer.referenceTo(resource));
                copy.notes().forEach((name, text) -> draft.pages().putText(name, Layer.referenceTo(survivor), text));
                draft.pages()
                        .put(
                                Filing.pageOf(resource),
                                Layer.referenceTo(survivor),
                                new Filing.Note(home, copy.place(), false));
                restored.computeIfAbsent(home, unused -> new ArrayList<>()).add(resource);
            }
        }
        for (Resource resource :
                restored.values().stream().flatMap(List::stream).toList()) {
            for (Reference link : FhirContext.forR4Cached()
                    .newTerser()
                    .getAllPopulatedChildElementsOfType(resource, Reference.class)) {
                if (references.containsKey(link.getReference())) {
                    link.setReference(references.get(link.getReference()));
                } else if (isForGood && leadsNowhere(link)) {
                    link.setReference(null);
                }
            }
            draft.save(resource, keyOf(resource), "PID-3");
        }
        gained.stream()
                .filter(part -> !references.containsValue(Layer.referenceTo(part)))
                .forEach(new Filing(draft)::strikeOut);
        return restored;
    }

    /** Whether a link points at nothing, as one does to a visit that only the copy's own number would have started. */
    private boolean leadsNowhere(Reference link) {
        String type = link.getReferenceElement().getResourceType();
        return type != null
                && !link.getReferenceElement().hasBaseUrl()
                && draft.follow(link, type).isEmpty();
    }

    private static Stream<Resource> partsOf(Resource resource, Draft draft) {
        return resource instanceof DiagnosticReport report
                ? Stream.concat(
                                report.getResult().stream().flatMap(link -> draft.follow(link, "Observation").stream()),
                                report.getSpecimen().stream().flatMap(link -> draft.follow(link, "Specimen").stream()))
                        .filter(part -> BusinessKeys.of(part).isPresent())
                : Stream.empty();
    }

    private static Copy copyOf(Resource resource, Draft draft) {
        Map<String, String> notes = new TreeMap<>();
        for (String name : List.of(Filing.cardOf(Filing.nameOf(resource)), Filing.dossierOf(resource))) {
            draft.pages().text(name).ifPresent(text -> notes.put(name, text));
        }
        Resource content = resource.copy().setIdElement(null);
        content.getMeta().setVersionId(null).setLastUpdated(null);
        return new Copy(
                Layer.referenceTo(resource),
                FhirContext.forR4Cached().newJsonParser().encodeResourceToString(content),
                new Filing(draft).placeOf(resource),
                notes);
    }

    private static Resource read(Copy copy) {
        return (Resource) FhirContext.forR4Cached().newJsonParser().parseResource(copy.json());
    }

    private static Key keyOf(Resource resource) {
        return BusinessKeys.of(resource).orElseThrow();
    }

    private Map<String, Copy> copiesOf(Key home) {
        return draft.pages()
                .read(pageOf(home), Copies.class)
                .map(Copies::copies)
                .orElse(Map.of());
    }

    private void put(Key home, Map<String, Copy> copies) {
        draft.pages().put(pageOf(home), Layer.referenceTo(survivor), new Copies(copies));
    }

    private static String pageOf(Key home) {
        return "unmerged " + BusinessKeys.uuid(home.toString());
    }
}
