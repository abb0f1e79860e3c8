package au.bowerbird.delivery.recovery;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.delivery.Provenances;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.Limit;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.delivery.write.Packing;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.journal.Turn;
import au.bowerbird.journal.queue.Locations;
import au.bowerbird.merge.Target;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.jboss.logging.Logger;

/**
 * On some servers, a slow try and the one that overtook it may both create the same resources. This deletes the slow
 * one's, if they are still just as it sent them and the ones that the journal knows of are there. A Provenance whose id the
 * server chooses is doubled on any server, since it has nothing to match on.
 */
@Internal
public record DoubledWrites(ServerTarget server, Locations locations) {
    private static final Logger LOG = Logger.getLogger(DoubledWrites.class);

    /** Notes a part of a shipment that the server may yet commit. A Provenance is found by its targets, so those are noted too. */
    public static void watch(Turn turn, Shipment shipment, List<PlannedEntry> part) {
        var targets =
                part.stream().filter(PlannedEntry::isProvenance).flatMap(entry -> shipment.targetsOf(entry).stream());
        turn.overtaken()
                .add(toWatch(Stream.concat(part.stream(), targets).distinct().toList()));
    }

    /** What the journal must keep of an overtaken try. Only creates can be doubled. */
    static List<String> toWatch(List<PlannedEntry> entries) {
        return entries.stream().anyMatch(PlannedEntry::isCreate)
                ? entries.stream()
                        .filter(entry -> entry.isCreate() || entry.isProvenance())
                        .map(PlannedEntry::json)
                        .toList()
                : List.of();
    }

    /** Looks into each try that is due. */
    public static void removeThoseDue(ServerTarget server, Turn turn) {
        var writes = new DoubledWrites(server, turn.locations());
        turn.overtaken().checkThoseDue(overtaken -> writes.remove(read(overtaken)));
    }

    /** Looks at once into the tries that created a resource with one of these keys. Returns whether it deleted any copy. */
    public static boolean removeCopiesOf(Set<Key> doubled, ServerTarget server, Turn turn) {
        var writes = new DoubledWrites(server, turn.locations());
        boolean found = false;
        for (var overtaken : turn.overtaken().all()) {
            var entries = read(overtaken);
            if (entries.stream()
                    .filter(entry -> !entry.isProvenance())
                    .flatMap(entry -> Target.keysOf(entry.resource()).stream())
                    .anyMatch(doubled::contains)) {
                found |= writes.remove(entries);
            }
        }
        return found;
    }

    private static List<PlannedEntry> read(List<String> overtaken) {
        return overtaken.stream().map(PlannedEntry::read).toList();
    }

    private boolean remove(List<PlannedEntry> entries) {
        boolean found = removeResources(entries);
        if (!server.dialect.limits().allow(Limit.CLIENT_IDS)) {
            removeProvenances(entries);
        }
        return found;
    }

    private boolean removeResources(List<PlannedEntry> entries) {
        var originals = new HashMap<String, String>();
        var copies = new ArrayList<Resource>();
        var creates = entries.stream()
                .collect(Collectors.groupingBy(entry -> entry.resource().fhirType()));
        // The slow try may commit between two searches. In this order, whatever refers to a twin is seen with it.
        creates.keySet().stream()
                .filter(type -> !type.equals("Provenance"))
                .sorted(Packing.TYPE_ORDER)
                .forEach(type -> search(type, creates.getOrDefault(type, List.of()), originals, copies));
        if (originals.isEmpty()) {
            return false;
        }
        var twins = new HashSet<>(originals.keySet());
        // The slow try may have had later records too. They are still pending, and will write these again.
        copies.stream()
                .filter(resource -> twins.contains(Target.subjectOf(resource)))
                .forEach(resource -> twins.add(PlannedEntry.referenceTo(resource)));
        var undo = new ArrayList<String>();
        server.provenancesOf(twins)
                .forEach(found -> mend(found, entries, twins, originals).ifPresent(undo::add));
        twins.stream().sorted(Packing.forDeleting()).map(PlannedEntry::delete).forEach(undo::add);
        boolean deleted = send(undo, twins);
        if (deleted) {
            copies.removeIf(copy -> !twins.contains(PlannedEntry.referenceTo(copy)));
            locations.keep(KnownWrites.toBeReadById(copies));
        }
        return deleted;
    }

    private void removeProvenances(List<PlannedEntry> entries) {
        var terms = new ArrayList<String>();
        var targets = new HashSet<String>();
        for (var entry : entries) {
            if (entry.isProvenance()) {
                targets.addAll(entry.refersTo());
            } else {
                terms.add(KnownWrites.term(
                        entry.resource().fhirType(), entry.key().orElseThrow()));
            }
        }
        targets.removeIf(reference -> reference.startsWith(PlannedEntry.TEMPORARY));
        targets.addAll(locations.of(terms).keySet());
        var stored = server.provenancesOf(targets);
        var copies = stored.stream()
                .filter(one -> entryOf(one, entries).isPresent()
                        && stored.stream().anyMatch(other -> Provenances.repeats(other, one)))
                .map(PlannedEntry::referenceTo)
                .toList();
        if (!copies.isEmpty()) {
            send(copies.stream().map(PlannedEntry::delete).toList(), copies);
        }
    }

    private boolean send(List<String> undo, Collection<String> copies) {
        try {
            new Shipper(server).sendInOrder(undo);
            LOG.warnf("A slow write landed after its retry, and its copies were deleted: %s", copies);
            return true;
        } catch (ServerFailure failure) {
            LOG.warnf(
                    "A slow write landed after its retry, and its copies %s remain: %s", copies, failure.getMessage());
            return false;
        }
    }

    private static Optional<PlannedEntry> entryOf(Provenance stored, List<PlannedEntry> entries) {
        return entries.stream()
                .filter(entry ->
                        entry.resource() instanceof Provenance sent && Provenances.isOfTheSameTry(sent, stored))
                .findFirst();
    }

    /** @param originals gains each twin's, by the twin's reference */
    private void search(String type, List<PlannedEntry> creates, Map<String, String> originals, List<Resource> copies) {
        var found = server.find(
                type, creates.stream().flatMap(entry -> entry.key().stream()).toList());
        for (var entry : creates) {
            var key = entry.key().orElseThrow();
            Set<String> known =
                    locations.of(List.of(KnownWrites.term(type, key))).keySet();
            for (var copy : found) {
                if (!known.contains(PlannedEntry.referenceTo(copy))
                        && Target.keysOf(copy).contains(key)
                        && FhirJson.sameButForReferences(entry.resource(), copy)) {
                    var original = known.stream()
                            .flatMap(
                                    reference -> server.read(type, StringUtils.substringAfter(reference, "/")).stream())
                            .filter(stored -> Target.keysOf(stored).contains(key))
                            .findFirst();
                    // A server may label all that it stores. Any other label is somebody's edit.
                    if (labelsOf(original.orElse(copy)).containsAll(labelsOf(copy))) {
                        copies.add(copy);
                        original.ifPresent(
                                kept -> originals.put(PlannedEntry.referenceTo(copy), PlannedEntry.referenceTo(kept)));
                    }
                }
            }
        }
    }

    private static List<String> labelsOf(Resource resource) {
        return resource.getMeta().getSecurity().stream().map(Coding::getCode).toList();
    }

    /**
     * Mends one Provenance of the slow try. If it is under our id, it has replaced the retry's, so it is pointed back
     * at the resources that stay. Any other is a copy too.
     */
    private Optional<String> mend(
            Provenance stored, List<PlannedEntry> entries, Set<String> twins, Map<String, String> originals) {
        return entryOf(stored, entries).map(entry -> {
            if (!stored.getIdPart().equals(entry.resource().getIdPart())
                    || stored.getTarget().stream()
                            .map(FhirJson::local)
                            .anyMatch(target -> twins.contains(target) && !originals.containsKey(target))) {
                return PlannedEntry.delete(PlannedEntry.referenceTo(stored));
            }
            stored.getTarget()
                    .forEach(target ->
                            target.setReference(originals.getOrDefault(FhirJson.local(target), target.getReference())));
            return PlannedEntry.put(server.base(), stored, FhirJson.versionOf(stored))
                    .json();
        });
    }
}
