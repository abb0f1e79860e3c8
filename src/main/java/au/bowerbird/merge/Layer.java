package au.bowerbird.merge;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.chart.Chart;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Changed resources over a target, which it asks about each identifier and patient once. What it returns must not be edited. */
@Internal
public final class Layer implements Target {
    private record Lookup(String type, Key key) {
        Lookup inLowerCase() {
            return new Lookup(
                    type,
                    new Key(key.system().toLowerCase(Locale.ROOT), key.value().toLowerCase(Locale.ROOT)));
        }
    }

    private final Target below;
    private final Map<String, Resource> known = new LinkedHashMap<>();
    private final Map<Lookup, Set<String>> holders = new HashMap<>();
    /** What the target gave for each identifier, in any letter case. */
    private final Map<Lookup, Resource> matched = new HashMap<>();

    private final Set<Lookup> asked = new HashSet<>();
    private final Set<String> askedAbout = new HashSet<>();
    private final Map<String, Write> writes = new LinkedHashMap<>();

    Layer(Target below) {
        this.below = below;
    }

    public static String referenceTo(Resource resource) {
        return resource.fhirType() + "/" + resource.getIdElement().getIdPart();
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        Set<Key> unasked = new LinkedHashSet<>();
        for (Key key : identifiers) {
            if (!asked.contains(new Lookup(type, key))) {
                unasked.add(key);
            }
        }
        if (!unasked.isEmpty()) {
            for (Resource found : below.find(type, unasked)) {
                learn(found);
                Target.keysOf(found).forEach(key -> matched.put(new Lookup(type, key).inLowerCase(), found));
            }
            unasked.forEach(key -> asked.add(new Lookup(type, key)));
        }
        Set<String> references = new LinkedHashSet<>();
        for (Key key : identifiers) {
            references.addAll(holders.getOrDefault(new Lookup(type, key), Set.of()));
        }
        List<Resource> found = new ArrayList<>();
        for (String reference : references) {
            found.add(requireNonNull(known.get(reference)));
        }
        return found;
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        String reference = type + "/" + id;
        if (!known.containsKey(reference)) {
            below.read(type, id).ifPresent(this::learn);
        }
        return Optional.ofNullable(known.get(reference));
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return aboutAny(type, Set.of(patientId));
    }

    @Override
    public List<Resource> aboutAny(String type, Set<String> patientIds) {
        if (patientIds.isEmpty()) {
            return List.of();
        }
        Set<String> unasked = new TreeSet<>(Sets.filter(patientIds, id -> !askedAbout.contains(type + " " + id)));
        if (!unasked.isEmpty()) {
            below.aboutAny(type, unasked).forEach(this::learn);
            unasked.forEach(id -> askedAbout.add(type + " " + id));
        }
        return known.values().stream()
                .filter(resource -> resource.fhirType().equals(type)
                        && patientIds.contains(StringUtils.removeStart(Chart.subjectOf(resource), "Patient/")))
                .toList();
    }

    boolean hasAskedFor(String type, Key key) {
        return asked.contains(new Lookup(type, key));
    }

    boolean hasAskedAbout(String type, String patientId) {
        return askedAbout.contains(type + " " + patientId);
    }

    boolean knows(String reference) {
        return known.containsKey(reference);
    }

    /** What a reference leads to, unless it is gone or on another server. */
    Optional<Resource> follow(Reference reference, String type) {
        var target = reference.getReferenceElement();
        return type.equals(target.getResourceType()) && target.hasIdPart()
                ? read(type, target.getIdPart())
                : Optional.empty();
    }

    /** A resource that the target may take to have this identifier, though we do not. */
    public Optional<Resource> alike(String type, Key key) {
        return find(type, List.of(key)).stream()
                .findFirst()
                .or(() -> below instanceof Layer layer
                        ? layer.alike(type, key)
                        : Optional.ofNullable(matched.get(new Lookup(type, key).inLowerCase()))
                                .filter(found -> !Target.keysOf(found).contains(key)));
    }

    void put(Resource resource, Key businessIdentifier) {
        String reference = referenceTo(resource);
        Write earlier = writes.get(reference);
        writes.put(
                reference,
                earlier == null
                        ? new Write(resource, known.get(reference), businessIdentifier)
                        : new Write(resource, earlier.before(), earlier.businessIdentifier()));
        index(reference, resource);
    }

    /** The version that {@link #put} would replace, if one was read or written. */
    public @Nullable Resource current(Resource resource) {
        return known.get(referenceTo(resource));
    }

    public List<Write> writes() {
        return List.copyOf(writes.values());
    }

    private static List<Key> keysOf(Resource resource) {
        List<Key> keys = new ArrayList<>(Target.keysOf(resource));
        for (int i = resource instanceof Patient ? keys.size() - 1 : -1; i >= 0; i--) {
            keys.add(new Key(ANY_SYSTEM, keys.get(i).value()));
        }
        return keys;
    }

    private void learn(Resource resource) {
        String reference = referenceTo(resource);
        if (!known.containsKey(reference)) {
            index(reference, resource);
        }
    }

    private void index(String reference, Resource resource) {
        Resource before = known.put(reference, resource);
        List<Key> keys = keysOf(resource);
        for (Key key : before == null ? List.<Key>of() : Target.keysOf(before)) {
            if (!keys.contains(key)) {
                requireNonNull(holders.get(new Lookup(resource.fhirType(), key)))
                        .remove(reference);
            }
        }
        for (Key key : keys) {
            holders.computeIfAbsent(new Lookup(resource.fhirType(), key), unused -> new LinkedHashSet<>())
                    .add(reference);
        }
    }
}
