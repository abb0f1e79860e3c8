package au.bowerbird.care;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.fhir.Child;
import au.bowerbird.fhir.PlainJson;
import au.bowerbird.meaning.VitalSign;
import ca.uhn.fhir.context.BaseRuntimeChildDefinition;
import ca.uhn.fhir.context.BaseRuntimeElementDefinition;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.instance.model.api.IBase;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Observation.ObservationComponentComponent;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;

/** Lays what a message says of a resource over the stored one, field by field: silence keeps, and {@code ""} clears. */
@Internal
public final class Overlay {
    private static final Set<String> MERGED_APART = Set.of("id", "meta", "identifier");
    /** These hold several fields, each of which is kept or replaced by itself. */
    private static final Set<String> NESTED = Set.of("period", "collection", "reaction");

    /** Several sources' entries in these stand side by side. */
    private static final Set<String> UNITED = Set.of("reaction", "note", "category");

    private Overlay() {}

    public static <R extends DomainResource> R update(R stored, Care.Part<? extends DomainResource> sent) {
        return update(stored, sent, new HashSet<>());
    }

    /** Updates a resource, and keeps {@code cleared} up to date with the elements that are empty because they were cleared. */
    public static <R extends DomainResource> R update(
            R stored, Care.Part<? extends DomainResource> sent, Set<String> cleared) {
        sent.cleared().forEach(path -> clear(stored, path));
        cleared.addAll(sent.cleared());
        lay(stored, sent.resource(), true);
        cleared.removeIf(path -> has(stored, path));
        return stored;
    }

    /** What was cleared is no gap. */
    public static void fillGaps(DomainResource stored, Care.Part<? extends DomainResource> sent, Set<String> cleared) {
        DomainResource rest = sent.resource().copy();
        cleared.forEach(path -> clear(rest, path));
        lay(stored, rest, false);
    }

    /** Lays a second word on the same thing over the first. Its reactions, notes and codes are added to the first's. */
    public static void unite(DomainResource first, DomainResource second) {
        DomainResource both = second.copy();
        for (BaseRuntimeChildDefinition child : definitionOf(first).getChildren()) {
            List<IBase> held = present(child, first);
            if (UNITED.contains(child.getElementName()) && child.getMax() != 1) {
                set(child, first, plus(held, present(child, both)));
                set(child, both, List.of());
            } else if (child.getElementName().equals("code") && !held.isEmpty() && has(both, "code")) {
                CodeableConcept code = (CodeableConcept) held.get(0);
                ((CodeableConcept) present(child, both).get(0))
                        .getCoding().stream()
                                .filter(coding -> code.getCoding().stream()
                                        .noneMatch(known -> Objects.equals(known.getSystem(), coding.getSystem())
                                                && Objects.equals(known.getCode(), coding.getCode())))
                                .forEach(code::addCoding);
                set(child, both, List.of());
            }
        }
        lay(first, both, true);
    }

    /** Changes in the stored resource just what differs between two versions of ours. */
    public static void change(DomainResource stored, DomainResource before, DomainResource after) {
        for (BaseRuntimeChildDefinition child : definitionOf(stored).getChildren()) {
            List<IBase> was = present(child, before);
            List<IBase> is = present(child, after);
            if (!MERGED_APART.contains(child.getElementName())
                    && !(was.size() == is.size() && without(was, is).isEmpty())) {
                boolean isShared = child.getMax() != 1
                        && (UNITED.contains(child.getElementName())
                                || child.getElementName().equals("extension"));
                List<IBase> theirs = isShared ? without(present(child, stored), was) : List.of();
                set(
                        child,
                        stored,
                        plus(
                                is.stream()
                                        .<IBase>map(value -> ((Element) value).copy())
                                        .toList(),
                                theirs));
            }
        }
        after.getMeta().getProfile().stream()
                .filter(profile -> !before.getMeta().hasProfile(profile.getValue()))
                .forEach(profile -> Elements.claim(stored, profile.getValue()));
    }

    private static List<IBase> plus(List<IBase> values, List<IBase> more) {
        return Stream.concat(values.stream(), without(more, values).stream()).toList();
    }

    private static List<IBase> without(List<IBase> values, List<IBase> others) {
        return values.stream()
                .filter(value -> others.stream().noneMatch(other -> ((Base) value).equalsDeep((Base) other)))
                .toList();
    }

    /** Returns whether it was new. */
    public static boolean addOnce(List<Reference> references, Reference reference) {
        return references.stream().noneMatch(held -> reference.getReference().equals(held.getReference()))
                && references.add(reference.copy());
    }

    public static void addIdentifiers(DomainResource stored, DomainResource sent) {
        List<Key> known = identifiers(stored).stream().map(Key::of).toList();
        identifiers(sent).stream()
                .filter(id -> !known.contains(Key.of(id)))
                .forEach(id -> stored.setProperty("identifier", id.copy()));
    }

    public static List<Identifier> identifiers(Resource resource) {
        return Stream.of(resource.listChildrenByName("identifier", false))
                .map(Identifier.class::cast)
                .toList();
    }

    public static String write(Resource resource) {
        return PlainJson.of(resource);
    }

    public static <R extends Resource> R read(Class<R> type, String json) {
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
            if (held.size() == 1 && values.size() == 1 && NESTED.contains(child.getElementName())) {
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
    public static boolean clear(Base resource, String path) {
        return !select(resource, path, true).isEmpty();
    }

    public static boolean has(Base resource, String path) {
        return !select(resource, path, false).isEmpty();
    }

    public static boolean agree(Base one, Base other, String path) {
        return Base.compareDeep(select(one, path, false), select(other, path, false), true);
    }

    private static List<Base> select(Base resource, String path, boolean removes) {
        int end = StringUtils.indexOfAny(path, '.', ':');
        String name = end < 0 ? path : path.substring(0, end);
        String rest = path.substring(name.length());
        BaseRuntimeElementDefinition<?> definition = definitionOf(resource);
        BaseRuntimeChildDefinition child =
                requireNonNullElseGet(definition.getChildByName(name), () -> definition.getChildByName(name + "[x]"));
        List<IBase> held = present(child, resource);
        if (held.isEmpty()) {
            return List.of();
        } else if (rest.startsWith(".")) {
            return select((Base) held.get(0), rest.substring(1), removes);
        }
        Predicate<IBase> isNamed = value -> rest.isEmpty()
                || List.of(":" + fieldOf(value), ":" + fieldOf(value) + "=" + personOf(value))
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

    /** Tells apart the entries that several fields put in one list, such as doctors by their role, and NK1-7 from NK1-3. */
    private static String fieldOf(IBase value) {
        if (value instanceof Encounter.EncounterParticipantComponent participant) {
            return participant.hasType()
                    ? requireNonNullElse(
                            participant.getTypeFirstRep().getCodingFirstRep().getCode(), "")
                    : "";
        }
        if (value instanceof ObservationComponentComponent component) {
            return VitalSign.Pressure.DIASTOLIC.isIn(component.getCode()) ? "diastolic" : "";
        }
        String id = value instanceof CodeableConcept concept ? concept.getId() : null;
        return Care.CONTACT_ROLE.equals(id) ? "role" : Care.ADMITTING.equals(id) ? "admitting" : "";
    }

    private static void set(BaseRuntimeChildDefinition child, Base parent, List<IBase> values) {
        child.getMutator().setValue(parent, null);
        values.forEach(value -> child.getMutator().addValue(parent, value));
    }

    private static BaseRuntimeElementDefinition<?> definitionOf(Base element) {
        return Child.definitionOf(element);
    }

    private static List<IBase> present(BaseRuntimeChildDefinition child, Base parent) {
        List<IBase> values = child.getAccessor().getValues(parent);
        if (values.isEmpty()) {
            return List.of();
        }
        List<IBase> present = new ArrayList<>(values);
        present.removeIf(IBase::isEmpty);
        return present;
    }

    /** A stand-in for a mandatory value, which never replaces a real one. */
    private static boolean isUnknown(IBase value) {
        if (value instanceof org.hl7.fhir.r4.model.Enumeration<?> code) {
            return "unknown".equals(code.getValueAsString());
        } else if (value instanceof ObservationComponentComponent component) {
            return component.hasDataAbsentReason() && isUnknown(component.getDataAbsentReason());
        } else if (value instanceof CodeableConcept concept) {
            return concept.hasCoding(Uris.ABSENT_REASON, "unknown");
        }
        return value instanceof Coding coding
                ? Uris.ABSENT_REASON.equals(coding.getSystem())
                : value instanceof Element element && element.hasExtension(Uris.ABSENT);
    }
}
