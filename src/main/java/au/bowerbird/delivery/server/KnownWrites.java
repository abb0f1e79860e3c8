package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.journal.queue.Locations;
import au.bowerbird.merge.Target;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/**
 * The server, whose searches may lag. Whatever we wrote that a search leaves out, or gives in another version, is read by
 * its id. So a result may no longer match, and the caller must look.
 *
 * @param removeTwins is given the keys that several resources have, and returns whether it deleted any of them
 */
@Internal
public record KnownWrites(ServerTarget server, Locations locations, Predicate<Set<Key>> removeTwins) implements Target {
    /** The journal holds digests of these, so their form is fixed. */
    public static String term(String type, Object keyOrPatient) {
        return type + " " + keyOrPatient;
    }

    /** Lists the search terms that would find a resource. The subject is like Patient/123, or empty. */
    public static Stream<String> termsOf(Resource resource, String subject) {
        return Stream.concat(
                        Target.keysOf(resource).stream()
                                .flatMap(key -> resource instanceof Patient
                                        ? Stream.of(key, new Key(ANY_SYSTEM, key.value()))
                                        : Stream.of(key)),
                        Stream.of(subject).filter(StringUtils::isNotEmpty))
                .map(value -> term(resource.fhirType(), value))
                .distinct();
    }

    /**
     * Lists the resources that we delete or take back. They are read by id, since a search may go on showing what we
     * once wrote.
     */
    public static List<Locations.Location> toBeReadById(List<Resource> stored) {
        return stored.stream()
                .flatMap(resource -> termsOf(resource, Target.subjectOf(resource))
                        .map(term -> new Locations.Location(term, PlannedEntry.referenceTo(resource), "")))
                .toList();
    }

    @Override
    public List<Resource> find(String type, Collection<Key> identifiers) {
        var found = server.find(type, identifiers);
        var doubled = doubledKeys(found, Set.copyOf(identifiers));
        if (!doubled.isEmpty() && removeTwins.test(doubled)) {
            found = server.find(type, identifiers);
        }
        return completed(type, found, identifiers.stream());
    }

    @Override
    public Optional<Resource> read(String type, String id) {
        return server.read(type, id);
    }

    @Override
    public List<Resource> about(String type, String patientId) {
        return aboutAny(type, Set.of(patientId));
    }

    @Override
    public List<Resource> aboutAny(String type, Set<String> patientIds) {
        return completed(
                type, server.aboutAny(type, patientIds), patientIds.stream().map(id -> "Patient/" + id));
    }

    private List<Resource> completed(String type, List<Resource> found, Stream<?> sought) {
        Map<String, Resource> all = new LinkedHashMap<>();
        found.forEach(resource -> all.put(resource.getIdPart(), resource));
        locations.of(sought.map(value -> term(type, value)).toList()).forEach((reference, version) -> {
            var id = StringUtils.substringAfter(reference, "/");
            var seen = all.get(id);
            if (seen == null || !version.equals(seen.getMeta().getVersionId())) {
                server.read(type, id).ifPresentOrElse(current -> all.put(id, current), () -> all.remove(id));
            }
        });
        return List.copyOf(all.values());
    }

    private static Set<Key> doubledKeys(List<Resource> found, Set<Key> sought) {
        var seen = new HashSet<Key>();
        return found.stream()
                .flatMap(resource -> Target.keysOf(resource).stream().distinct())
                .filter(key -> sought.contains(key) && !seen.add(key))
                .collect(Collectors.toSet());
    }
}
