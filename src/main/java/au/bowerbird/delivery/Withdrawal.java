package au.bowerbird.delivery;

import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/**
 * Takes back what a shipment wrote: when it cannot be finished, or when a create matched someone who was already there.
 * The records then go again, and meet the server as any record would.
 */
record Withdrawal(ServerTarget server, Shipment shipment, Sighting sighting) {
    private static final Logger LOG = Logger.getLogger(Withdrawal.class);
    /** The server is not refusing the request itself. */
    private static final Set<Integer> PASSING = Set.of(401, 429);

    /** The records that wrote these entries or point at them, and those that share a resource with such a record. */
    static List<Outcome> recordsOn(List<Sent> entries, List<Outcome> outcomes) {
        var urls = entries.stream().map(entry -> entry.fullUrl() + '"').collect(Collectors.toSet());
        var records = outcomes.stream()
                .filter(outcome -> outcome.trace().sent().stream()
                        .anyMatch(json -> urls.stream().anyMatch(json::contains)))
                .toList();
        var wider = Sent.of(records);
        return wider.size() == entries.size() ? records : recordsOn(wider, outcomes);
    }

    static List<Outcome> held(List<Outcome> records, Cause cause, List<String> answer) {
        return records.stream()
                .map(outcome -> new Outcome(
                        outcome.id(),
                        outcome.replays(),
                        cause,
                        outcome.findings(),
                        new Trace(List.of(), List.of(), outcome.trace().sent(), answer)))
                .toList();
    }

    /**
     * Restores what the records updated, and deletes what they created. Gives their outcomes, as held, if the server
     * will not have that.
     */
    List<Outcome> takeBack(List<Outcome> records, List<Sent> strangers) {
        var theirs = records.stream()
                .flatMap(outcome -> outcome.trace().sent().stream())
                .collect(Collectors.toSet());
        var written = shipment.entries().stream()
                .filter(entry -> theirs.contains(entry.json()) && shipment.isWritten(entry))
                .toList();
        try {
            new Shipper(server)
                    .sendInOrder(
                            Stream.concat(restoring(written), deleting(written)).toList());
            return List.of();
        } catch (ServerFailure failure) {
            requireRefusal(failure);
            var patients = strangers.stream()
                    .flatMap(entry -> shipment.placeOf(entry).stream())
                    .toList();
            var cause = new Cause(
                    "MISFILED",
                    "",
                    "another writer created " + String.join(" and ", patients)
                            + " with this number at the same moment. The record was written to that patient unchecked, and could not be taken back ("
                            + failure.getMessage() + "): check whose it is");
            return held(records, cause, List.of(failure.answer()));
        }
    }

    /** As much of a half-written shipment as the server allows, and nobody has edited since. */
    void undo() {
        var theirs = shipment.entries().stream()
                .filter(entry -> shipment.is(entry, Landing.State.MATCHED))
                .toList();
        sighting.look();
        var written = shipment.entries().stream()
                .filter(entry -> shipment.isWritten(entry) && !theirs.contains(entry))
                .toList();
        var edited = written.stream()
                .filter(entry -> sighting.counterpartOf(entry).isPresent() && !sighting.isAsSent(entry))
                .toList();
        var unedited = written.stream().filter(entry -> !edited.contains(entry)).toList();
        try {
            new Shipper(server).sendInOrder(restoring(unedited).toList());
            // What stays may refer to any of them.
            if (edited.isEmpty()) {
                new Shipper(server).sendInOrder(deleting(written).toList());
                return;
            }
        } catch (ServerFailure failure) {
            requireRefusal(failure);
        }
        LOG.warnf(
                "A record that was half written could not be taken back in full: check %s",
                written.stream()
                        .flatMap(entry -> shipment.placeOf(entry).stream())
                        .toList());
    }

    private static void requireRefusal(ServerFailure failure) {
        if (failure.leavesDoubt() || PASSING.contains(failure.status())) {
            throw failure;
        }
    }

    private Stream<String> deleting(List<Sent> written) {
        return written.stream()
                .filter(entry -> entry.isProvenance()
                        || (entry.isCreate() && sighting.counterpartOf(entry).isPresent()))
                .flatMap(entry -> shipment.placeOf(entry).stream())
                .sorted(Packing.forDeleting())
                .map(Sent::delete);
    }

    private Stream<String> restoring(List<Sent> written) {
        return written.stream().flatMap(entry -> restoring(entry).stream());
    }

    /** If someone has edited it since, the version is stale, and the server refuses. */
    private Optional<String> restoring(Sent update) {
        if (update.replaces().isEmpty()) {
            return Optional.empty();
        }
        var earlier =
                server.version(update.resource().fhirType(), update.resource().getIdPart(), update.replaces());
        return sighting.counterpartOf(update)
                .filter(current -> !FhirJson.same(current, earlier))
                .map(current -> Sent.put(
                                server.base(),
                                earlier,
                                sighting.isAsSent(update) ? FhirJson.versionOf(current) : update.replaces())
                        .json());
    }
}
