package au.bowerbird.delivery.recovery;

import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.write.Packing;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.journal.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.jboss.logging.Logger;

/**
 * Takes back what a shipment wrote: when it cannot be finished, or when a create matched someone who was already there.
 * The records then go again, and meet the server as any record would.
 *
 * @param tries so far, each with another record's write before it
 */
record Rollback(KnownWrites server, Shipment shipment, ServerInspection sighting, int tries) {
    private static final Logger LOG = Logger.getLogger(Rollback.class);
    /** The server is not refusing the request itself. */
    private static final Set<Integer> PASSING = Set.of(401, 429);
    /** Too few for the patient's next record to be held meanwhile. */
    private static final int MOST_TRIES = 4;

    /** Restores what the records updated, and deletes what they created. Gives the refusal, if the server will not have that. */
    Optional<ServerFailure> takeBack(List<Outcome> records) {
        var theirs = records.stream()
                .flatMap(outcome -> outcome.trace().sent().stream())
                .collect(Collectors.toSet());
        var written = written().stream()
                .filter(entry -> theirs.contains(entry.json()))
                .toList();
        return refusalOf(() -> send(written, written));
    }

    /** Takes back as much of a half-written shipment as the server allows. It leaves what somebody has edited since. */
    void undo() {
        var theirs = shipment.matched();
        sighting.look();
        var written = written().stream().filter(Predicate.not(theirs::contains)).toList();
        var ours = written.stream().filter(entry -> !isALonePatient(entry)).toList();
        var edited = new ArrayList<PlannedEntry>();
        var refusal = refusalOf(() -> {
            ours.stream().filter(this::isEdited).forEach(edited::add);
            send(ours.stream().filter(Predicate.not(edited::contains)).toList(), List.of());
            // What stays may refer to any of them.
            send(List.of(), edited.isEmpty() ? ours : List.of());
        });
        if (refusal.isPresent() || !edited.isEmpty()) {
            LOG.warnf(
                    "A record that was half written could not be taken back in full: check %s. The cause is that %s.",
                    placesOf(written),
                    refusal.map(ServerFailure::getMessage).orElseGet(() -> "someone has edited " + placesOf(edited)));
        } else if (ours.size() < written.size()) {
            LOG.warnf(
                    "A record that was half written has left its new patient, %s",
                    placesOf(written.stream().filter(this::isALonePatient).toList()));
        }
    }

    /**
     * Another writer may already have filed something under a new patient, and many servers would let a delete orphan it.
     * One that a merge or its undoing made must go, since its numbers return to another.
     */
    private boolean isALonePatient(PlannedEntry entry) {
        return entry.isCreate()
                && entry.resource() instanceof Patient
                && shipment.entries().stream()
                                .filter(other -> other.resource() instanceof Patient)
                                .count()
                        == 1;
    }

    /** An earlier try at taking it back is no edit. */
    private boolean isEdited(PlannedEntry entry) {
        return !sighting.isAsSent(entry)
                && sighting.counterpartOf(entry)
                        .filter(current -> entry.replaces().isEmpty() || !FhirJson.same(current, replacedBy(entry)))
                        .isPresent();
    }

    private Optional<ServerFailure> refusalOf(Runnable requests) {
        try {
            requests.run();
            return Optional.empty();
        } catch (ServerFailure failure) {
            if (tries < MOST_TRIES && (failure.leavesDoubt() || PASSING.contains(failure.status()))) {
                throw failure;
            }
            return Optional.of(failure);
        }
    }

    private void send(List<PlannedEntry> toRestore, List<PlannedEntry> toDelete) {
        var touched = new ArrayList<Resource>();
        var entries = new ArrayList<String>();
        for (var update : toRestore) {
            sighting.counterpartOf(update)
                    .filter(current -> !update.replaces().isEmpty())
                    .ifPresent(current -> {
                        var earlier = replacedBy(update);
                        if (!FhirJson.same(current, earlier)) {
                            // If someone has edited it since, the version is stale, and the server refuses.
                            var version = sighting.isAsSent(update) ? FhirJson.versionOf(current) : update.replaces();
                            entries.add(PlannedEntry.put(server.server().base(), earlier, version)
                                    .json());
                            touched.addAll(List.of(current, earlier));
                        }
                    });
        }
        var created = toDelete.stream()
                .filter(entry -> entry.isProvenance()
                        || (entry.isCreate() && sighting.counterpartOf(entry).isPresent()))
                .toList();
        created.forEach(entry -> sighting.counterpartOf(entry).ifPresent(touched::add));
        placesOf(created).stream()
                .sorted(Packing.forDeleting())
                .map(PlannedEntry::delete)
                .forEach(entries::add);
        server.locations().keep(KnownWrites.toBeReadById(touched));
        new Shipper(server.server()).sendInOrder(entries);
        if (!touched.isEmpty()) {
            LOG.infof(
                    "Took back a record's writes to %s",
                    touched.stream().map(PlannedEntry::referenceTo).distinct().toList());
        }
    }

    private Resource replacedBy(PlannedEntry update) {
        return server.server()
                .version(update.resource().fhirType(), update.resource().getIdPart(), update.replaces());
    }

    private List<PlannedEntry> written() {
        return shipment.entries().stream().filter(shipment::isWritten).toList();
    }

    private List<String> placesOf(List<PlannedEntry> entries) {
        return entries.stream()
                .flatMap(entry -> shipment.placeOf(entry).stream())
                .toList();
    }
}
