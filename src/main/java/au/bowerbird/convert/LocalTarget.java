package au.bowerbird.convert;

import au.bowerbird.change.Key;
import au.bowerbird.fhir.PlainJson;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Write;
import au.bowerbird.ops.Page;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** The FHIR server and the ledger of a conversion, kept as named texts. */
record LocalTarget(Texts texts) implements Target, Ledger {
    private static final String PAGE = "page ";
    private static final String ABOUT = "about ";

    interface Texts {
        @Nullable
        String get(String name);

        void put(String name, String text);

        /** Lists the references in an index, oldest first. One may be there twice. */
        List<String> listed(String index);

        /** Adds to an index without reading it, since a whole family may share a Medicare number. */
        void list(String index, String reference);
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        Set<String> references = new LinkedHashSet<>();
        identifiers.forEach(key -> references.addAll(new TreeSet<>(texts.listed(type + " " + key))));
        return read(references, resource -> !Collections.disjoint(Target.keysOf(resource), identifiers));
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return read(List.of(type + "/" + id), resource -> true).stream().findFirst();
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        String patient = "Patient/" + patientId;
        return read(
                new LinkedHashSet<>(texts.listed(ABOUT + type + " " + patient)),
                resource -> Target.subjectOf(resource).equals(patient));
    }

    @Override
    public Map<String, String> read(Collection<String> names) {
        Map<String, String> pages = new HashMap<>();
        names.forEach(name -> pages.compute(name, (unused, none) -> texts.get(PAGE + name)));
        return pages;
    }

    void write(List<Write> writes, List<Page> pages) {
        pages.forEach(page -> texts.put(PAGE + page.name(), page.text()));
        for (Write write : writes) {
            Resource resource = write.resource();
            Resource before = write.before();
            String reference = write.reference();

            texts.put(reference, PlainJson.of(resource));
            List<Key> known = before == null ? List.of() : Target.keysOf(before);
            for (Key key : Target.keysOf(resource)) {
                if (!known.contains(key)) {
                    texts.list(resource.fhirType() + " " + key, reference);
                }
            }
            String subject = Target.subjectOf(resource);
            if (!subject.isEmpty() && (before == null || !subject.equals(Target.subjectOf(before)))) {
                texts.list(ABOUT + resource.fhirType() + " " + subject, reference);
            }
        }
    }

    /** An index keeps a resource that has lost its identifier or its subject, so each is tested again. */
    private List<Resource> read(Collection<String> references, Predicate<Resource> test) {
        List<Resource> found = new ArrayList<>();
        for (String reference : references) {
            String json = texts.get(reference);
            if (json != null) {
                found.add((Resource) FhirContext.forR4Cached().newJsonParser().parseResource(json));
            }
        }
        found.removeIf(test.negate());
        return found;
    }
}
