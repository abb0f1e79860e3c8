package au.bowerbird.delivery;

import au.bowerbird.delivery.Landing.State;
import au.bowerbird.merge.Target;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/** Looks on the server for each entry of an attempt, and notes in its shipment what it finds. */
final class Sighting {
    private final KnownWrites server;
    private final Shipment shipment;
    private final Map<String, Optional<Resource>> provenances;
    private final Map<Sent, Resource> held = new HashMap<>();
    private final Set<Sent> asSent = new HashSet<>();
    /** The handles of the entries that a Provenance of this very try names. */
    private final Set<String> witnessed = new HashSet<>();

    /** @param provenances those that have been read, by id, since tries at the same records share them */
    Sighting(KnownWrites server, Shipment shipment, Map<String, Optional<Resource>> provenances) {
        this.server = server;
        this.shipment = shipment;
        this.provenances = provenances;
    }

    /** One request shows that a single transaction did not commit, if the server took our ids. */
    boolean lacksItsLastProvenance() {
        var last = Iterables.getLast(shipment.entries(), null);
        return last == null || (!last.isCreate() && byOurId(last).isEmpty());
    }

    private Optional<Resource> byOurId(Sent provenance) {
        return provenance.isCreate()
                ? Optional.empty()
                : provenances.computeIfAbsent(provenance.resource().getIdPart(), id -> server.read("Provenance", id));
    }

    void look() {
        var byKind = shipment.entries().stream()
                .filter(shipment::wasSent)
                .collect(Collectors.partitioningBy(Sent::isProvenance));
        var resources = byKind.getOrDefault(false, List.of());
        findCounterparts(resources);
        // First, so that the references to them can be compared.
        resources.stream()
                .filter(entry -> entry.isCreate() && !shipment.isWritten(entry))
                .forEach(entry -> counterpartOf(entry)
                        .ifPresent(found -> shipment.note(entry, Landing.seen(State.MATCHED, found))));
        byKind.getOrDefault(true, List.of()).forEach(this::findProvenance);
        resources.stream().filter(this::hasMoved).forEach(entry -> counterpartOf(entry)
                .ifPresent(found -> compare(entry, found)));
    }

    Optional<Resource> counterpartOf(Sent entry) {
        return Optional.ofNullable(held.get(entry));
    }

    /** Nobody has edited it since. */
    boolean isAsSent(Sent entry) {
        return asSent.contains(entry);
    }

    boolean hasAWitness() {
        return !witnessed.isEmpty();
    }

    private void compare(Sent entry, Resource found) {
        var answered = shipment.landingOf(entry)
                .filter(Landing::isWritten)
                .map(Landing::version)
                .orElse("");
        boolean isAsAnswered = !answered.isEmpty() && answered.equals(FhirJson.versionOf(found));
        if (shipment.is(entry, State.WHOLE) && !answered.isEmpty() && !isAsAnswered) {
            return; // the edit may be to a label or the narrative, which are not compared
        }
        var rendering = new Rendering(shipment, entry, Set.of());
        if (FhirJson.same(Sent.read(rendering.json()).resource(), found)
                || (entry.isCreate()
                        && !rendering.isWhole()
                        && FhirJson.sameButForReferences(entry.resource(), found))) {
            asSent.add(entry);
            if (!shipment.is(entry, State.WHOLE)) {
                shipment.note(entry, Landing.seen(rendering.isWhole() ? State.WHOLE : State.IN_PART, found));
            }
        } else if (shipment.landingOf(entry).isEmpty() && witnessed.contains(entry.handle())) {
            shipment.note(entry, Landing.seen(State.WHOLE, found));
        } else if (isAsAnswered) {
            asSent.add(entry); // it went without some references, or the server has tidied it
        }
    }

    /** It is there, and not in the version that the entry was to replace. */
    private boolean hasMoved(Sent entry) {
        return counterpartOf(entry)
                .filter(found -> entry.replaces().isEmpty() || !entry.replaces().equals(FhirJson.versionOf(found)))
                .isPresent();
    }

    private void findCounterparts(List<Sent> entries) {
        entries.stream()
                .filter(entry -> !entry.isCreate() || shipment.placeOf(entry).isPresent())
                .forEach(entry -> readAt(shipment.placeOf(entry).orElseThrow(), entry));
        var creates = entries.stream()
                .filter(entry -> entry.isCreate() && shipment.placeOf(entry).isEmpty())
                .toList();
        creates.stream()
                .collect(Collectors.groupingBy(entry -> entry.resource().fhirType()))
                .forEach(this::search);
        shipment.entries().stream()
                .filter(Sent::isProvenance)
                .filter(shipment::wasSent)
                .forEach(this::followTargets);
        creates.stream().filter(entry -> !held.containsKey(entry)).forEach(this::searchWithoutEscapes);
        // Google indexes at once only a search for one identifier.
        for (var entry : creates) {
            if (!held.containsKey(entry) && !search(entry.resource().fhirType(), List.of(entry))) {
                break;
            }
        }
    }

    private boolean search(String type, List<Sent> creates) {
        var found = server.find(
                type, creates.stream().flatMap(entry -> entry.key().stream()).toList());
        for (var entry : creates) {
            found.stream()
                    .filter(entry::isAlike)
                    .max(Comparator.comparing(resource -> FhirJson.sameButForReferences(entry.resource(), resource)))
                    .ifPresent(resource -> held.put(entry, resource));
        }
        return creates.stream().anyMatch(held::containsKey);
    }

    /** A server that cannot match an escaped number would otherwise get another patient at each try. */
    private void searchWithoutEscapes(Sent entry) {
        if (entry.resource() instanceof Patient patient
                && entry.key().filter(Query::needsEscaping).isPresent()) {
            server.server().namesakesOf(patient).stream()
                    .filter(found -> Target.keysOf(found).contains(entry.key().orElseThrow()))
                    .findFirst()
                    .ifPresent(found -> held.put(entry, found));
        }
    }

    /** A Provenance is read by its id, and gives the ids of what a lagging search hides. */
    private void followTargets(Sent provenance) {
        var ours = shipment.targetsOf(provenance);
        if (ours.stream().anyMatch(entry -> entry.isCreate() && !held.containsKey(entry))) {
            byOurId(provenance)
                    .map(stored -> Lists.transform(((Provenance) stored).getTarget(), FhirJson::local))
                    .filter(theirs -> theirs.size() == ours.size())
                    .ifPresent(theirs -> {
                        for (int i = 0; i < ours.size(); i++) {
                            if (ours.get(i).isCreate() && !held.containsKey(ours.get(i))) {
                                readAt(theirs.get(i), ours.get(i));
                            }
                        }
                    });
        }
    }

    private void readAt(String reference, Sent entry) {
        var type = entry.resource().fhirType();
        if (reference.startsWith(type + "/")) {
            server.read(type, reference.substring(type.length() + 1))
                    .filter(found -> shipment.placeOf(entry).isPresent() || entry.isAlike(found))
                    .ifPresent(found -> held.put(entry, found));
        }
    }

    private void findProvenance(Sent entry) {
        var sent = (Provenance) entry.resource();
        if (shipment.isWritten(entry)) {
            witnessed.addAll(entry.refersTo());
            return;
        }
        byOurId(entry).or(() -> byItsTarget(entry, sent)).ifPresent(stored -> {
            boolean isWhole = new Rendering(shipment, entry, Set.of()).isWhole();
            shipment.note(entry, Landing.seen(isWhole ? State.WHOLE : State.IN_PART, stored));
            // Every try at a record has the same Provenance id, so only its time says whose it is.
            if (Provenances.isOfTheSameTry(sent, (Provenance) stored)) {
                witnessed.addAll(entry.refersTo());
            }
        });
    }

    private Optional<Resource> byItsTarget(Sent entry, Provenance sent) {
        return shipment.targetsOf(entry).stream()
                .filter(this::hasMoved)
                .max(Comparator.comparing(Sent::isCreate)) // a new resource has the fewest
                .flatMap(shipment::placeOf)
                .flatMap(target -> server.server().provenancesOf(Set.of(target)).stream()
                        .filter(stored -> Provenances.isOfTheSameTry(sent, stored))
                        .findFirst());
    }
}
