package au.bowerbird.delivery;

import au.bowerbird.delivery.Landing.State;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Target;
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
 * It finishes what it can, so that the ledger keeps just what the server does.
 */
final class LostAnswers {
    /** The rest can no longer go as it was planned. */
    private static final Set<Integer> OUTDATED = Set.of(400, 409, 410, 412, 413, 422);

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
    private final Map<String, Optional<Resource>> provenances = new HashMap<>();
    private final List<String> unseen = new ArrayList<>();

    LostAnswers(KnownWrites server, Turn turn) {
        this.server = server;
        this.turn = turn;
    }

    /** Empty if the turn's own plan may go ahead. */
    Optional<Recovered> recover() {
        return turn.attemptsInDoubt().stream()
                .map(this::examine)
                .flatMap(Optional::stream)
                .findFirst();
    }

    /** The creates and Provenances of the attempts that left no trace, and may yet. */
    List<String> unseen() {
        return unseen.stream().distinct().toList();
    }

    private Optional<Recovered> examine(long attempt) {
        var outcomes = turn.outcomesOf(attempt);
        var shipment = new Shipment(Sent.of(outcomes));
        var entries = shipment.entries();
        var answers = turn.answersTo(attempt);
        answers.ifPresent(noted -> entries.stream()
                .filter(entry -> noted.containsKey(entry.reference()))
                .forEach(entry -> shipment.note(entry, Landing.read(noted.getOrDefault(entry.reference(), "")))));
        boolean wasHeard = shipment.hasBegun();
        var sighting = new Sighting(server, shipment, provenances);
        if (entries.isEmpty()) {
            return Optional.empty();
        }
        var last = entries.get(entries.size() - 1);
        if (answers.isEmpty() && !last.isCreate() && sighting.byOurId(last).isEmpty()) {
            return leftNoTrace(entries);
        }
        sighting.look();
        var resources = entries.stream().filter(entry -> !entry.isProvenance()).toList();
        boolean looksWritten = answers.isPresent()
                ? resources.stream().anyMatch(shipment::isWritten)
                : resources.stream().allMatch(shipment::isWritten);
        boolean mayFinish = turn.mayFinish(outcomes);
        if (!wasHeard && !sighting.hasAWitness() && !(looksWritten && mayFinish)) {
            return leftNoTrace(entries);
        }
        if (answers.isEmpty() && looksWritten) {
            // One transaction held them all, so its Provenances are there, though a search may not show them yet.
            shipment.unfinished().stream()
                    .filter(entry -> entry.isProvenance() && entry.isCreate() && !shipment.isWritten(entry))
                    .forEach(entry -> shipment.note(entry, Landing.inferred()));
        }
        turn.locations().keep(shipment.locationsOf(entries));
        if (entries.stream().anyMatch(entry -> shipment.is(entry, State.MATCHED))) {
            return Optional.of(withdraw(attempt, outcomes, shipment, sighting));
        } else if (!shipment.unfinished().isEmpty() && !(mayFinish && finish(attempt, shipment))) {
            // What was written stays, and the records are merged with it afresh.
            turn.forget(attempt);
            return Optional.of(Recovered.NOTHING);
        }
        return Optional.of(new Recovered(
                shipment.answering(outcomes),
                turn.ledgerChangeOf(attempt).resolving(shipment.references()),
                !wasHeard));
    }

    private Optional<Recovered> leftNoTrace(List<Sent> entries) {
        if (entries.stream().anyMatch(entry -> entry.isCreate() && !entry.isProvenance())) {
            entries.stream()
                    .filter(entry -> entry.isCreate() || entry.isProvenance())
                    .forEach(entry -> unseen.add(entry.json()));
        }
        return Optional.empty();
    }

    private boolean finish(long attempt, Shipment shipment) {
        try {
            new Shipper(server.server())
                    .ship(
                            shipment,
                            part -> turn.noteAnswers(attempt, shipment.answersTo(part), shipment.locationsOf(part)));
            return true;
        } catch (ServerFailure failure) {
            if (!OUTDATED.contains(failure.status()) || failure.kind() == ServerFailure.Kind.COMMON) {
                throw failure;
            }
            return false;
        }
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
