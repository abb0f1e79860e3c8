package au.bowerbird.care;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import ca.uhn.fhir.context.BaseRuntimeChildDefinition;
import ca.uhn.fhir.context.BaseRuntimeElementDefinition;
import ca.uhn.fhir.context.FhirContext;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.instance.model.api.IBase;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** Lays what a message says of a resource over the stored one, field by field: silence keeps, and {@code ""} clears. */
final class Overlay {
    private static final Set<String> MERGED_APART = Set.of("id", "meta", "identifier");
    /** These hold several fields, each of which is kept or replaced by itself. */
    private static final Set<String> NESTED = Set.of("period", "collection");

    private Overlay() {}

    static <R extends DomainResource> R update(R stored, Care.Part<? extends DomainResource> sent) {
        return update(stored, sent, new HashSet<>());
    }

    /** @param cleared is kept up to date with the elements that are empty because they were cleared */
    static <R extends DomainResource> R update(
            R stored, Care.Part<? extends DomainResource> sent, Set<String> cleared) {
        sent.cleared().forEach(path -> clear(stored, path));
        cleared.addAll(sent.cleared());
        lay(stored, sent.resource(), true);
        cleared.removeIf(path -> has(stored, path));
        return stored;
    }

    /** What was cleared is no gap. */
    static void fillGaps(DomainResource stored, Care.Part<? extends DomainResource> sent, Set<String> cleared) {
        DomainResource rest = sent.resource().copy();
        cleared.forEach(path -> clear(rest, path));
        lay(stored, rest, false);
    }

    /** Returns whether it was new. */
    static boolean addOnce(List<Reference> references, Reference reference) {
        return references.stream().noneMatch(held -> reference.getReference().equals(held.getReference()))
                && references.add(reference.copy());
    }

    static void addIdentifiers(DomainResource stored, DomainResource sent) {
        List<Key> known = identifiers(stored).stream().map(Key::of).toList();
        identifiers(sent).stream()
                .filter(id -> !known.contains(Key.of(id)))
                .forEach(id -> stored.setProperty("identifier", id.copy()));
    }

    static List<Identifier> identifiers(Resource resource) {
        return Stream.of(resource.listChildrenByName("identifier", false))
                .map(Identifier.class::cast)
                .toList();
    }

    static String write(Resource resource) {
        return FhirContext.forR4Cached().newJsonParser().encodeResourceToString(resource);
    }

    static <R extends Resource> R read(Class<R> type, String json) {
        return FhirContext.forR4Cached().newJsonParser().parseResource(type, json);
    }

    private static void lay(DomainResource stored, DomainResource sent, boolean overwrite) {
        layChildren(stored, sent, overwrite);
        addIdentifiers(stored, sent);
        sent.getMeta().getProfile().forEach(profile -> Elements.claim(stored, profile.getValue()));
    }

    private static void layChildren(Base stored, Base sent, boolean overwrite) {
        for (BaseRuntimeChildDefinition child : definitionOf(sent).getChildren()) {
            List<IBase> values = present(child, sent);
            if (values.isEmpty() || MERGED_APART.contains(child.getElementName())) {
                continue;
            }
            List<IBase> held = present(child, stored);
            if (!held.isEmpty() && NESTED.contains(child.getElementName())) {
                layChildren((Base) held.get(0), (Base) values.get(0), overwrite);
                continue;
            }
            Map<String, List<IBase>> byField = byField(held);
            byField(values).forEach((field, given) -> {
                List<IBase> had = byField.getOrDefault(field, List.of());
                if (had.isEmpty() || (!isUnknown(given.get(0)) && (overwrite || isUnknown(had.get(0))))) {
                    byField.put(
                            field,
                            given.stream()
                                    .<IBase>map(value -> ((Element) value).copy())
                                    .toList());
                }
            });
            set(child, stored, byField.values().stream().flatMap(List::stream).toList());
        }
    }

    /**
     * A path is like {@code period.end}, {@code participant:REF} for one field's entries, or {@code participant:REF=Dr Teal}
     * for one person's. Returns whether it had a value.
     */
    static boolean clear(Base resource, String path) {
        return !select(resource, path, true).isEmpty();
    }

    static boolean has(Base resource, String path) {
        return !select(resource, path, false).isEmpty();
    }

    static boolean agree(Base one, Base other, String path) {
        return Base.compareDeep(select(one, path, false), select(other, path, false), true);
    }

    private static List<Base> select(Base resource, String path, boolean removes) {
        String name = path.split("[.:]", 2)[0];
        String rest = path.substring(name.length());
        BaseRuntimeChildDefinition child = definitionOf(resource).getChildren().stream()
                .filter(each -> each.getElementName().equals(name))
                .findFirst()
                .orElseThrow();
        List<IBase> held = present(child, resource);
        if (rest.startsWith(".")) {
            return held.isEmpty() ? List.of() : select((Base) held.get(0), rest.substring(1), removes);
        }
        Predicate<IBase> isNamed =
                value -> List.of("", ":" + fieldOf(value), ":" + fieldOf(value) + "=" + personOf(value))
                        .contains(rest);
        List<Base> named = held.stream().filter(isNamed).map(Base.class::cast).toList();
        if (removes) {
            set(child, resource, held.stream().filter(isNamed.negate()).toList());
        }
        return named;
    }

    private static String personOf(IBase value) {
        IBase person = value instanceof Encounter.EncounterParticipantComponent participant
                ? participant.getIndividual()
                : value;
        return person instanceof Reference reference ? requireNonNullElse(reference.getDisplay(), "") : "";
    }

    private static Map<String, List<IBase>> byField(List<IBase> values) {
        return values.stream()
                .collect(Collectors.groupingBy(Overlay::fieldOf, LinkedHashMap::new, Collectors.toList()));
    }

    /** Tells apart the entries that several fields put in one list: doctors by their role, and NK1-7 from NK1-3. */
    private static String fieldOf(IBase value) {
        if (value instanceof Encounter.EncounterParticipantComponent participant) {
            return participant.hasType()
                    ? requireNonNullElse(
                            participant.getTypeFirstRep().getCodingFirstRep().getCode(), "")
                    : "";
        }
        return value instanceof CodeableConcept concept && Care.CONTACT_ROLE.equals(concept.getId()) ? "role" : "";
    }

    private static void set(BaseRuntimeChildDefinition child, Base parent, List<IBase> values) {
        child.getMutator().setValue(parent, null);
        values.forEach(value -> child.getMutator().addValue(parent, value));
    }

    private static BaseRuntimeElementDefinition<?> definitionOf(Base element) {
        FhirContext fhir = FhirContext.forR4Cached();
        return element instanceof Resource resource
                ? fhir.getResourceDefinition(resource)
                : fhir.getElementDefinition(element.getClass());
    }

    private static List<IBase> present(BaseRuntimeChildDefinition child, Base parent) {
        List<IBase> values = child.getAccessor().getValues(parent);
        return values.isEmpty()
                ? values
                : values.stream().filter(value -> !value.isEmpty()).toList();
    }

    /** A stand-in for a mandatory value, which never replaces a real one. */
    private static boolean isUnknown(IBase value) {
        if (value instanceof org.hl7.fhir.r4.model.Enumeration<?> code) {
            return "unknown".equals(code.getValueAsString());
        }
        return value instanceof Coding coding
                ? Uris.ABSENT_REASON.equals(coding.getSystem())
                : value instanceof Element element && element.hasExtension(Uris.ABSENT);
    }
}
