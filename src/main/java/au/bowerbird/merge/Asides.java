package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;

import au.bowerbird.care.CareMerge;
import au.bowerbird.change.Care;
import au.bowerbird.change.Key;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Resource;

/** The duplicates that merges set aside. Each still takes the records of its own number, so an unmerge gives it back up to date. */
record Asides(Draft draft, Patient survivor) {
    /** One home's, as business identifiers by type. The journal stores this name. */
    record Index(Map<String, Set<Key>> keys) {}

    void add(Resource duplicate, Key home, long place) {
        String state = duplicate instanceof RelatedPerson relative
                ? Boolean.toString(!relative.hasActive() || relative.getActive())
                : Stream.of(duplicate.listChildrenByName("status", false))
                        .map(Base::primitiveValue)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse("");
        Filing.Note note = new Filing.Note(home, place, state);
        restate(duplicate, duplicate instanceof RelatedPerson ? "false" : "entered-in-error", note);
        Map<String, Set<Key>> keys = new TreeMap<>();
        indexOf(home).forEach((type, known) -> keys.put(type, new TreeSet<>(known)));
        keys.computeIfAbsent(duplicate.fhirType(), type -> new TreeSet<>())
                .add(BusinessKeys.of(duplicate).orElseThrow());
        draft.pages().put(pageOf(home), Layer.referenceTo(survivor), new Index(keys));
    }

    /** Gives each of these homes' duplicates the state that it had. */
    List<Resource> restore(List<Key> homes) {
        List<Resource> restored = new ArrayList<>();
        for (Key home : homes) {
            indexOf(home).forEach((type, keys) -> {
                for (Resource stored : draft.layer().find(type, keys)) {
                    Filing.Note note = new Filing(draft).note(stored).orElse(null);
                    if (note != null && note.setAside() != null) {
                        restate(stored, note.setAside(), new Filing.Note(note.home(), note.place(), null));
                        restored.add(stored);
                    }
                }
            });
        }
        return restored;
    }

    /** Applies a record as if there had been no merge, and keeps only what that does to the duplicates. */
    void apply(Care care, List<Key> homes) {
        Draft apart = draft.scratch();
        List<Resource> duplicates = new Asides(apart, survivor).restore(homes);
        if (duplicates.isEmpty()) {
            return;
        }
        Chart chart = Chart.apart(apart, survivor, homes);
        new CareMerge(chart)
                .apply(new Care(care.relatives(), care.visit(), care.orders(), care.listsRelatives(), List.of()));

        Map<String, Resource> created = new HashMap<>();
        apart.layer().writes().stream()
                .filter(write -> write.before() == null)
                .forEach(write -> created.put(Layer.referenceTo(write.resource()), write.resource()));
        List<Resource> kept = new ArrayList<>();
        for (Resource duplicate : duplicates) {
            Resource now = requireNonNull(apart.layer().current(duplicate));
            kept.add(now);
            partsOf(now)
                    .map(part -> created.remove(part.getReference()))
                    .filter(Objects::nonNull)
                    .forEach(kept::add);
        }
        Set<String> names = kept.stream().map(Filing::nameOf).collect(Collectors.toSet());
        apart.pages().keep(page -> names.contains(StringUtils.substringAfter(page, " ")));
        for (Resource resource : kept) {
            Resource copy = resource.copy();
            FhirContext.forR4Cached().newTerser().getAllPopulatedChildElementsOfType(copy, Reference.class).stream()
                    .filter(link -> created.containsKey(link.getReference()))
                    .forEach(link -> link.setReference(null));
            add(copy, chart.homeOf(resource), chart.placeOf(resource));
        }
    }

    private static Stream<Reference> partsOf(Resource resource) {
        return resource instanceof DiagnosticReport report
                ? Stream.concat(report.getResult().stream(), report.getSpecimen().stream())
                : Stream.empty();
    }

    private void restate(Resource stored, String state, Filing.Note note) {
        Resource resource = stored.copy();
        if (resource instanceof RelatedPerson relative) {
            relative.setActive(Boolean.parseBoolean(state));
        } else {
            resource.setProperty("status", new CodeType(state));
        }
        draft.save(resource, BusinessKeys.of(resource).orElseThrow(), "MRG-1");
        draft.pages().put(Filing.pageOf(resource), Layer.referenceTo(survivor), note);
    }

    private Map<String, Set<Key>> indexOf(Key home) {
        return draft.pages().read(pageOf(home), Index.class).map(Index::keys).orElse(Map.of());
    }

    private static String pageOf(Key home) {
        return "aside " + BusinessKeys.uuid(home.toString());
    }
}
