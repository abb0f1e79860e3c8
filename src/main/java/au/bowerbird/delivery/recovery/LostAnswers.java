package au.bowerbird.delivery.recovery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerFailure.Kind;
import au.bowerbird.delivery.write.Attempt;
import au.bowerbird.delivery.write.EntryResult;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Turn;
import au.bowerbird.journal.queue.AttemptShare;
import au.bowerbird.ledger.LedgerChange;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Resource;

/**
 * Finds out what became of an attempt whose answer was lost, that stopped part of the way, or in which a create matched.
 * It finishes the attempt or takes it back, so that the ledger keeps just what the server does.
 */
@Internal
public final class LostAnswers {
    private static final Set<Integer> CONFLICTS = Set.of(409, 410, 412);

    /**
     * What to finish. The rest of the turn's records go again.
     *
     * @param wasUnheard the server took a write without our hearing of it
     */
    public record Recovered(List<Outcome> outcomes, LedgerChange ledgerChange, boolean wasUnheard) {
        static final Recovered NOTHING = new Recovered(List.of(), LedgerChange.NONE, false);
    }

    private final KnownWrites server;
    private final Turn turn;
    private final Instant started;
    private final Map<String, Optional<Resource>> provenances = new HashMap<>();
    private final List<String> unseen = new ArrayList<>();

    /** @param started when this node read its settings */
    public LostAnswers(KnownWrites server, Turn turn, Instant started) {
        this.started = started;
        this.server = server;
        this.turn = turn;
    }

    /** Gives nothing if the turn's own plan may go ahead. */
    public Optional<Recovered> recover() {
        var attempts = turn.attemptsInDoubt();
        var shares = attempts.stream().flatMap(id -> turn.shareOf(id).stream()).toList();
        if (shares.size() < attempts.size()) {
            return Optional.of(Recovered.NOTHING);
        }
        // One that was heard goes first, or another try at the same records would take what it wrote for its own.
        var heard = shares.stream().filter(LostAnswers::wasHeard).toList();
        if (heard.size() > 1) {
            requireOneGroup(heard.get(0));
        }
        var recovered = (heard.isEmpty() ? shares : heard)
                .stream().map(this::examine).flatMap(Optional::stream).findFirst();
        recovered.ifPresent(one -> watchTriesAt(one.outcomes(), shares));
        return recovered;
    }

    private static boolean wasHeard(AttemptShare share) {
        return share.progress()
                .filter(progress -> progress.isBeingUndone()
                        || Shipment.recalled(share.outcomes(), progress.answers())
                                .hasBegun())
                .isPresent();
    }

    /** One try at these records has landed, and another still may. Tries can look alike, so all of them are watched. */
    private void watchTriesAt(List<Outcome> finished, List<AttemptShare> shares) {
        var ids = finished.stream().map(Outcome::id).collect(Collectors.toSet());
        var tries = shares.stream()
                .map(AttemptShare::outcomes)
                .filter(outcomes -> outcomes.stream().map(Outcome::id).anyMatch(ids::contains))
                .toList();
        if (tries.size() > 1) {
            turn.overtaken()
                    .add(DoubledWrites.toWatch(
                            PlannedEntry.of(tries.stream().flatMap(List::stream).toList())));
        }
    }

    /** The creates and Provenances of the attempts that left no trace, and may yet. */
    public List<String> unseen() {
        return unseen.stream().distinct().toList();
    }

    private Optional<Recovered> examine(AttemptShare share) {
        var outcomes = share.outcomes();
        var progress = share.progress();
        var shipment = Shipment.recalled(
                outcomes, progress.map(AttemptShare.Progress::answers).orElse(Map.of()));
        var entries = shipment.entries();
        boolean isInParts = progress.isPresent();
        boolean wasHeard = shipment.hasBegun();
        var sighting = new ServerInspection(server, shipment, provenances);
        boolean isBeingUndone =
                progress.filter(AttemptShare.Progress::isBeingUndone).isPresent();
        if (isBeingUndone && shipment.matched().isEmpty()) {
            return Optional.of(undo(share));
        } else if (!isInParts && sighting.lacksItsLastProvenance()) {
            return leftNoTrace(entries);
        }
        sighting.look();
        var resources = entries.stream().filter(entry -> !entry.isProvenance()).toList();
        boolean looksWritten = isInParts
                ? resources.stream().anyMatch(shipment::isWritten)
                : !resources.isEmpty() && resources.stream().allMatch(shipment::isWritten);
        boolean mayFinish = share.mayBeFinished();
        if (!wasHeard && !sighting.hasAWitness() && !(looksWritten && mayFinish)) {
            if (!isInParts || mayFinish) {
                return leftNoTrace(entries);
            }
            requireOneGroup(share);
            // It is watched before it is forgotten, since this turn may write nothing and its first part may still
            // land.
            turn.overtaken().add(DoubledWrites.toWatch(entries));
            share.forget();
            // If that part is there already, this turn's plan may rest on a copy that is about to be deleted.
            return looksWritten ? Optional.of(Recovered.NOTHING) : Optional.empty();
        }
        if (!isInParts && looksWritten) {
            // One transaction held them all, so its Provenances are there, though a search may not show them yet.
            shipment.unfinished().stream()
                    .filter(entry -> entry.isProvenance() && entry.isCreate() && !shipment.isWritten(entry))
                    .forEach(entry -> shipment.note(entry, EntryResult.inferred()));
        }
        if (!isBeingUndone) {
            turn.locations().keep(shipment.locationsOf(entries));
        }
        if (!shipment.matched().isEmpty()) {
            return Optional.of(withdraw(share, new MatchedCreates(outcomes, shipment, sighting)));
        } else if (!shipment.unfinished().isEmpty() && !(mayFinish && finish(share, shipment))) {
            return Optional.of(undo(share));
        }
        return Optional.of(new Recovered(
                shipment.answering(outcomes), share.ledgerChange().resolving(shipment.references()), !wasHeard));
    }

    private Optional<Recovered> leftNoTrace(List<PlannedEntry> entries) {
        unseen.addAll(DoubledWrites.toWatch(entries));
        return Optional.empty();
    }

    /** Returns false if the rest cannot go as it was planned. */
    private boolean finish(AttemptShare share, Shipment shipment) {
        var attempt = new Attempt(turn, share.attempt());
        try {
            attempt.overtaking(
                    shipment,
                    shipment.unanswered(shipment.entries()).stream()
                            .filter(shipment::wasSent)
                            .toList());
            new Shipper(server.server()).ship(shipment, attempt);
            return true;
        } catch (ServerFailure failure) {
            boolean isRefusal = failure.kind() == Kind.REFUSAL || failure.kind() == Kind.COMMON;
            // Several records must be parted to find the one at fault, and a setting may have been mended since.
            boolean isOutdated =
                    share.outcomes().size() > 1 || shipment.plannedAt().isBefore(started);
            if (CONFLICTS.contains(failure.status()) || (isRefusal && isOutdated)) {
                return false;
            }
            throw failure;
        }
    }

    private Recovered undo(AttemptShare share) {
        share.progress().ifPresent(progress -> {
            requireOneGroup(share);
            if (share.isSuperseded()) {
                return; // what looks like its writes may be those of the try that delivered
            }
            var shipment = Shipment.recalled(share.outcomes(), progress.answers());
            new Rollback(
                            server,
                            shipment,
                            new ServerInspection(server, shipment, new HashMap<>()),
                            share.startUndoing())
                    .undo();
        });
        share.forget();
        return Recovered.NOTHING;
    }

    private Recovered withdraw(AttemptShare share, MatchedCreates matches) {
        requireOneGroup(share);
        var shipment = matches.shipment();
        boolean isComplete = shipment.unfinished().equals(shipment.matched());
        if (isComplete) {
            turn.finish(
                    List.of(), share.ledgerChange().without(matches.unsure()).resolving(shipment.references()));
        }
        var refusal =
                new Rollback(server, shipment, matches.sighting(), share.startUndoing()).takeBack(matches.misfiled());
        if (isComplete || refusal.isPresent()) {
            share.forget();
        } else {
            undo(share);
        }
        return new Recovered(refusal.map(matches::stuck).orElseGet(matches::unmatchable), LedgerChange.NONE, false);
    }

    /** A batch that fails goes again in parts, so the other patients' shares are finished and not taken back. */
    private static void requireOneGroup(AttemptShare share) {
        if (!share.isOfOneGroup()) {
            throw ServerFailure.of(Kind.FAULT, "records that were half written together must go on apart");
        }
    }
}
