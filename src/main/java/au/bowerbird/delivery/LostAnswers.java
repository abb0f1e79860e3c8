package au.bowerbird.delivery;

import au.bowerbird.delivery.Landing.State;
import au.bowerbird.delivery.ServerFailure.Kind;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Target;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/**
 * Finds out what became of an attempt whose answer was lost, that stopped part of the way, or in which a create matched.
 * It finishes the attempt or takes it back, so that the ledger keeps just what the server does.
 */
final class LostAnswers {
    private static final Set<Integer> CONFLICTS = Set.of(409, 410, 412);

    /**
     * What to finish. The rest of the turn's records go again.
     *
     * @param wasUnheard the server took a write without our hearing of it
     */
    record Recovered(List<Outcome> outcomes, LedgerChange ledgerChange, boolean wasUnheard) {
        static final Recovered NOTHING = new Recovered(List.of(), LedgerChange.NONE, false);
    }

    private final KnownWrites server;
    private final Turn turn;
    private final Instant started;
    private final Map<String, Optional<Resource>> provenances = new HashMap<>();
    private final List<String> unseen = new ArrayList<>();

    /** @param started when this node read its settings */
    LostAnswers(KnownWrites server, Turn turn, Instant started) {
        this.started = started;
        this.server = server;
        this.turn = turn;
    }

    /** Empty if the turn's own plan may go ahead. */
    Optional<Recovered> recover() {
        return turn.attemptsInDoubt().stream()
                .map(id -> examine(new Attempt(turn, id)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    /** The creates and Provenances of the attempts that left no trace, and may yet. */
    List<String> unseen() {
        return unseen.stream().distinct().toList();
    }

    private Optional<Recovered> examine(Attempt attempt) {
        var outcomes = turn.outcomesOf(attempt.id());
        var progress = turn.progressOf(attempt.id());
        var shipment = shipmentOf(outcomes, progress.map(Turn.Progress::answers).orElse(Map.of()));
        var entries = shipment.entries();
        boolean isInParts = progress.isPresent();
        boolean wasHeard = shipment.hasBegun();
        var sighting = new Sighting(server, shipment, provenances);
        if (progress.filter(Turn.Progress::isBeingUndone).isPresent()) {
            return Optional.of(undo(attempt, outcomes));
        } else if (!isInParts && sighting.lacksItsLastProvenance()) {
            return leftNoTrace(entries);
        }
        sighting.look();
        var resources = entries.stream().filter(entry -> !entry.isProvenance()).toList();
        boolean looksWritten = isInParts
                ? resources.stream().anyMatch(shipment::isWritten)
                : !resources.isEmpty() && resources.stream().allMatch(shipment::isWritten);
        boolean mayFinish = turn.mayFinish(outcomes);
        if (!wasHeard && !sighting.hasAWitness() && !(looksWritten && mayFinish)) {
            if (isInParts && !mayFinish) {
                turn.forget(attempt.id());
            }
            return leftNoTrace(entries);
        }
        if (!isInParts && looksWritten) {
            // One transaction held them all, so its Provenances are there, though a search may not show them yet.
            shipment.unfinished().stream()
                    .filter(entry -> entry.isProvenance() && entry.isCreate() && !shipment.isWritten(entry))
                    .forEach(entry -> shipment.note(entry, Landing.inferred()));
        }
        turn.locations().keep(shipment.locationsOf(entries));
        if (entries.stream().anyMatch(entry -> shipment.is(entry, State.MATCHED))) {
            return Optional.of(withdraw(attempt.id(), outcomes, shipment, sighting));
        } else if (!shipment.unfinished().isEmpty() && !(mayFinish && finish(attempt, outcomes, shipment))) {
            return Optional.of(undo(attempt, outcomes));
        }
        return Optional.of(new Recovered(
                shipment.answering(outcomes),
                turn.ledgerChangeOf(attempt.id()).resolving(shipment.references()),
                !wasHeard));
    }

    private static Shipment shipmentOf(List<Outcome> outcomes, Map<String, String> answers) {
        var shipment = new Shipment(Sent.of(outcomes));
        for (var entry : shipment.entries()) {
            var answer = answers.get(entry.reference());
            if (answer != null) {
                shipment.note(entry, Landing.read(answer));
            }
        }
        return shipment;
    }

    private Optional<Recovered> leftNoTrace(List<Sent> entries) {
        unseen.addAll(Twins.toWatch(entries));
        return Optional.empty();
    }

    /** Returns false if the rest cannot go as it was planned. */
    private boolean finish(Attempt attempt, List<Outcome> outcomes, Shipment shipment) {
        try {
            attempt.overtaking(shipment.unfinished().stream()
                    .filter(entry -> shipment.landingOf(entry).isEmpty())
                    .toList());
            new Shipper(server.server()).ship(shipment, attempt);
            return true;
        } catch (ServerFailure failure) {
            boolean isRefusal = failure.kind() == Kind.REFUSAL || failure.kind() == Kind.COMMON;
            // Several records must be parted to find the one at fault, and a setting may have been mended since.
            boolean isOutdated = outcomes.size() > 1 || shipment.plannedAt().isBefore(started);
            if (CONFLICTS.contains(failure.status()) || (isRefusal && isOutdated)) {
                return false;
            }
            throw failure;
        }
    }

    private Recovered undo(Attempt attempt, List<Outcome> outcomes) {
        turn.progressOf(attempt.id()).ifPresent(progress -> {
            turn.startUndoing(attempt.id());
            var shipment = shipmentOf(outcomes, progress.answers());
            new Withdrawal(server.server(), shipment, new Sighting(server, shipment, new HashMap<>())).undo();
        });
        turn.forget(attempt.id());
        return Recovered.NOTHING;
    }

    private Recovered withdraw(long attempt, List<Outcome> outcomes, Shipment shipment, Sighting sighting) {
        var matched = shipment.entries().stream()
                .filter(entry -> shipment.is(entry, State.MATCHED))
                .toList();
        var strangers = matched.stream()
                .filter(entry -> sighting.counterpartOf(entry)
                        .filter(found -> isStranger(entry, found))
                        .isPresent())
                .toList();
        var misfiled = Withdrawal.recordsOn(strangers, outcomes);
        if (shipment.unfinished().size() == matched.size()) {
            var unsure = Stream.concat(matched.stream(), Sent.of(misfiled).stream())
                    .map(Sent::reference)
                    .collect(Collectors.toSet());
            turn.finish(List.of(), turn.ledgerChangeOf(attempt).without(unsure).resolving(shipment.references()));
        }
        var stuck = new Withdrawal(server.server(), shipment, sighting).takeBack(misfiled, strangers);
        turn.forget(attempt);
        return new Recovered(
                stuck.isEmpty() ? unmatchable(strangers, outcomes, sighting) : stuck, LedgerChange.NONE, false);
    }

    /** The create matched a patient whom we would not, so another try would only do the same. */
    private static List<Outcome> unmatchable(List<Sent> strangers, List<Outcome> outcomes, Sighting sighting) {
        return strangers.stream()
                .flatMap(entry -> sighting.counterpartOf(entry).filter(found -> !entry.isAlike(found)).stream()
                        .flatMap(found -> Withdrawal.held(
                                Withdrawal.recordsOn(List.of(entry), outcomes),
                                new Cause(
                                        "UNMATCHABLE",
                                        "",
                                        "the FHIR server takes this number for that of " + Sent.referenceTo(found)
                                                + ", who does not have it"),
                                List.of())
                                .stream()))
                .toList();
    }

    /** A patient that we made keeps its number as we spelt it and some name of ours, whoever has edited it since. */
    private static boolean isStranger(Sent entry, Resource found) {
        return found instanceof Patient patient
                && !(entry.key().filter(Target.keysOf(patient)::contains).isPresent()
                        && patient.getName().stream()
                                .anyMatch(name -> name.hasId() && name.getId().startsWith("bb.")));
    }
}
