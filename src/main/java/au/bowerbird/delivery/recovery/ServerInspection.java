package au.bowerbird.delivery.recovery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.Provenances;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.SearchQuery;
import au.bowerbird.delivery.write.EntryResult;
import au.bowerbird.delivery.write.EntryResult.State;
import au.bowerbird.delivery.write.EntryRewrite;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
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
@Internal
public final class ServerInspection {
    private final KnownWrites server;
    private final Shipment shipment;
    private final Map<String, Optional<Resource>> provenances;
    private final Map<PlannedEntry, Resource> held = new HashMap<>();
    private final Set<PlannedEntry> asSent = new HashSet<>();
    /** The handles of the entries that a Provenance of this very try names. */
    private final Set<String> witnessed = new HashSet<>();

    /** @param provenances those that have been read, by id, since tries at the same records share them */
    public ServerInspection(KnownWrites server, Shipment shipment, Map<String, Optional<Resource>> provenances) {
        this.server = server;
        this.shipment = shipment;
        this.provenances = provenances;
    }

    /** If the server takes our ids, this one request shows that a single transaction did not commit. */
    public boolean lacksItsLastProvenance() {
        var last = Iterables.getLast(shipment.entries(), null);
        return last == null || (!last.isCreate() && byOurId(last).isEmpty());
    }

    private Optional<Resource> byOurId(PlannedEntry provenance) {
        return provenance.isCreate()
                ? Optional.empty()
                : provenances.computeIfAbsent(provenance.resource().getIdPart(), id -> server.read("Provenance", id));
    }

    public void look() {
        var byKind = shipment.entries().stream()
                .filter(shipment::wasSent)
                .collect(Collectors.partitioningBy(PlannedEntry::isProvenance));
        var resources = byKind.getOrDefault(false, List.of());
        findCounterparts(resources);
        // First, so that the references to them can be compared.
        resources.stream()
                .filter(entry -> entry.isCreate() && !shipment.isWritten(entry))
                .forEach(entry -> counterpartOf(entry)
                        .ifPresent(found -> shipment.note(entry, EntryResult.seen(State.MATCHED, found))));
        byKind.getOrDefault(true, List.of()).forEach(this::findProvenance);
        resources.stream().filter(this::hasMoved).forEach(entry -> counterpartOf(entry)
                .ifPresent(found -> compare(entry, found)));
    }

    Optional<Resource> counterpartOf(PlannedEntry entry) {
        return Optional.ofNullable(held.get(entry));
    }

    /** Nobody has edited it since. */
    boolean isAsSent(PlannedEntry entry) {
        return asSent.contains(entry);
    }

    boolean hasAWitness() {
        return !witnessed.isEmpty();
    }

    private void compare(PlannedEntry entry, Resource found) {
        var answered = shipment.landingOf(entry)
                .filter(EntryResult::isWritten)
                .map(EntryResult::version)
                .orElse("");
        boolean isAsAnswered = !answered.isEmpty() && answered.equals(FhirJson.versionOf(found));
        if (shipment.is(entry, State.WHOLE) && !answered.isEmpty() && !isAsAnswered) {
            return; // the edit may be to a label or the narrative, which are not compared
        }
        var rendering = new EntryRewrite(shipment, entry, Set.of());
        if (FhirJson.same(PlannedEntry.read(rendering.json()).resource(), found)
                || (entry.isCreate()
                        && !rendering.isWhole()
                        && FhirJson.sameButForReferences(entry.resource(), found))) {
            asSent.add(entry);
            if (!shipment.is(entry, State.WHOLE)) {
                shipment.note(entry, EntryResult.seen(rendering.isWhole() ? State.WHOLE : State.IN_PART, found));
            }
        } else if (shipment.landingOf(entry).isEmpty() && witnessed.contains(entry.handle())) {
            shipment.note(entry, EntryResult.seen(State.WHOLE, found));
        } else if (isAsAnswered) {
            asSent.add(entry); // it went without some references, or the server has tidied it
        }
    }

    /** It is there, and not in the version that the entry was to replace. */
    private boolean hasMoved(PlannedEntry entry) {
        return counterpartOf(entry)
                .filter(found -> entry.replaces().isEmpty() || !entry.replaces().equals(FhirJson.versionOf(found)))
                .isPresent();
    }

    private void findCounterparts(List<PlannedEntry> entries) {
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
                .filter(PlannedEntry::isProvenance)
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

    private boolean search(String type, List<PlannedEntry> creates) {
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
    private void searchWithoutEscapes(PlannedEntry entry) {
        if (entry.resource() instanceof Patient patient
                && entry.key().filter(SearchQuery::needsEscaping).isPresent()) {
            server.server().namesakesOf(patient).stream()
                    .filter(found -> Target.keysOf(found).contains(entry.key().orElseThrow()))
                    .findFirst()
                    .ifPresent(found -> held.put(entry, found));
        }
    }

    /** A Provenance is read by its id, and gives the ids of what a lagging search hides. */
    private void followTargets(PlannedEntry provenance) {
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

    private void readAt(String reference, PlannedEntry entry) {
        var type = entry.resource().fhirType();
        if (reference.startsWith(type + "/")) {
            server.read(type, reference.substring(type.length() + 1))
                    .filter(found -> shipment.placeOf(entry).isPresent() || entry.isAlike(found))
                    .ifPresent(found -> held.put(entry, found));
        }
    }

    private void findProvenance(PlannedEntry entry) {
        var sent = (Provenance) entry.resource();
        if (shipment.isWritten(entry)) {
            witnessed.addAll(entry.refersTo());
            return;
        }
        byOurId(entry).or(() -> byItsTarget(entry, sent)).ifPresent(stored -> {
            boolean isWhole = new EntryRewrite(shipment, entry, Set.of()).isWhole();
            shipment.note(entry, EntryResult.seen(isWhole ? State.WHOLE : State.IN_PART, stored));
            // Every try at a record has the same Provenance id, so only its time says whose it is.
            if (Provenances.isOfTheSameTry(sent, (Provenance) stored)) {
                witnessed.addAll(entry.refersTo());
            }
        });
    }

    private Optional<Resource> byItsTarget(PlannedEntry entry, Provenance sent) {
        return shipment.targetsOf(entry).stream()
                .filter(this::hasMoved)
                .max(Comparator.comparing(PlannedEntry::isCreate)) // a new resource has the fewest
                .flatMap(shipment::placeOf)
                .flatMap(target -> server.server().provenancesOf(Set.of(target)).stream()
                        .filter(stored -> Provenances.isOfTheSameTry(sent, stored))
                        .findFirst());
    }
}
