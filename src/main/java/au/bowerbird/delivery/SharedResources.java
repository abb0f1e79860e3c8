package au.bowerbird.delivery;

import au.bowerbird.change.Party;
import au.bowerbird.delivery.recovery.DoubledWrites;
import au.bowerbird.delivery.recovery.ServerInspection;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.delivery.write.Transaction;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Workspace;
import au.bowerbird.merge.Write;
import au.bowerbird.pipeline.Passage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Reference;

/**
 * Writes the practitioners, organisations and places that a batch names, before the batch itself. All workers share
 * them, so one writes only what it has reserved, and then read again. After a lost answer the batch comes here again, and
 * writes what it does not find.
 *
 * @param workspaces each has read nothing yet
 */
record SharedResources(
        KnownWrites known,
        ProfileClaims profiles,
        Supplier<Workspace> workspaces,
        BiFunction<Entry, List<String>, Provenance> provenance) {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(2);

    /** @param reserved the identifiers that another worker must keep away from meanwhile */
    private record Pass(Workspace workspace, Map<Entry, List<Write>> writes, Set<String> reserved) {}

    void write(Batch batch) {
        if (partiesOf(batch.records.values()).findAny().isEmpty()) {
            return;
        }
        var wanted = draft(batch).reserved();
        if (wanted.isEmpty()) {
            return;
        }
        try (var reservation = batch.turn.reserve(wanted, LONGEST_WAIT).orElse(null)) {
            var draft = reservation == null ? null : draft(batch);
            if (draft == null || !wanted.containsAll(draft.reserved())) {
                batch.end(List.of());
            } else {
                ship(batch, draft);
            }
        }
    }

    private Pass draft(Batch batch) {
        var workspace = workspaces.get();
        workspace.prefetchParties(batch.records.values().stream()
                .flatMap(passage -> passage.changes().stream())
                .toList());
        var draft = new Pass(workspace, new LinkedHashMap<>(), new HashSet<>());
        batch.records.forEach((entry, passage) -> {
            var writes = passage.introduce(workspace);
            draft.writes().put(entry, writes);
            writes.forEach(write -> Target.keysOf(write.resource())
                    .forEach(key -> draft.reserved().add(key.toString())));
            // A staff record changes the ledger, even when it changes nothing on the server.
            partiesOf(List.of(passage))
                    .filter(party -> party.person() != null || !writes.isEmpty())
                    .flatMap(party -> Stream.concat(party.keys().stream(), party.roleKeys().stream()))
                    .forEach(key -> draft.reserved().add(key.toString()));
        });
        return draft;
    }

    private void ship(Batch batch, Pass draft) {
        var server = known.server();
        var transaction = new Transaction(
                server.base(),
                server.dialect.limits(),
                profiles.applyTo(draft.workspace().writes()));
        var sent = new HashMap<Long, List<String>>();
        draft.writes().forEach((entry, writes) -> {
            var targets = writes.stream()
                    .map(Write::reference)
                    .filter(transaction::writes)
                    .toList();
            if (!targets.isEmpty()) {
                var entries = new ArrayList<>(
                        targets.stream().map(transaction::entryFor).toList());
                entries.add(transaction.add(provenance.apply(entry, targets)));
                sent.put(entry.id(), entries);
            }
        });
        var shipment = new Shipment(transaction.entries());
        try {
            new Shipper(server).ship(shipment, new Shipper.Notes() {
                @Override
                public void overtaking(Shipment unanswered, List<PlannedEntry> part) {
                    DoubledWrites.watch(batch.turn, unanswered, part);
                }
            });
        } catch (ServerFailure failure) {
            if (failure.leavesDoubt()) {
                lookFor(shipment, failure);
            }
            throw failure;
        } finally {
            batch.turn.locations().keep(shipment.locationsOf(shipment.entries()));
        }
        var references = shipment.references();
        batch.turn.finish(List.of(), draft.workspace().ledgerChange().resolving(references));
        partiesOf(batch.records.values())
                .flatMap(party -> party.mentions().stream())
                .filter(Reference::hasReference)
                .forEach(mention ->
                        mention.setReference(references.getOrDefault(mention.getReference(), mention.getReference())));
        sent.forEach((id, entries) ->
                batch.introduced.put(id, new Trace(List.of(), List.of(), entries, shipment.responsesTo(entries))));
    }

    /** Learns where it landed, which a lagging search would not tell the next try. */
    private void lookFor(Shipment shipment, ServerFailure cause) {
        try {
            var sighting = new ServerInspection(known, shipment, new HashMap<>());
            if (!sighting.lacksItsLastProvenance()) {
                sighting.look();
            }
        } catch (ServerFailure failure) {
            cause.addSuppressed(failure);
        }
    }

    private static Stream<Party> partiesOf(Collection<Passage> records) {
        return records.stream()
                .flatMap(passage -> passage.changes().stream())
                .flatMap(changes -> changes.parties().stream());
    }
}
