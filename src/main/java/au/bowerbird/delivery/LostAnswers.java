package au.bowerbird.delivery;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/**
 * Finds out what became of a transaction whose answer was lost, or in which a create matched, so that the ledger keeps
 * just what the server does.
 */
final class LostAnswers {
    private static final List<String> FOUND_COMMITTED =
            List.of("{\"status\":\"The answer was lost, and the server was then found to hold these changes.\"}");

    record Recovered(List<Outcome> outcomes, LedgerChange ledgerChange) {}

    private final ServerTarget server;
    private final Withdrawal withdrawal;

    LostAnswers(ServerTarget server) {
        this.server = server;
        this.withdrawal = new Withdrawal(server);
    }

    /** What to finish, if an earlier attempt turns out to have committed. The rest of its records go again. */
    Optional<Recovered> committed(Turn turn) {
        // Tries at the same records have the same Provenance id, so each is read once.
        var provenances = new HashMap<String, Optional<Resource>>();
        for (long attempt : turn.attemptsInDoubt()) {
            var result = examine(turn, attempt, provenances);
            if (result.isPresent()) {
                return result;
            }
        }
        return Optional.empty();
    }

    private Optional<Recovered> examine(Turn turn, long attempt, Map<String, Optional<Resource>> provenances) {
        var outcomes = turn.outcomesOf(attempt);
        var entries = Sent.of(outcomes);
        var last = entries.isEmpty()
                ? null
                : (Provenance) entries.get(entries.size() - 1).resource();
        var provenance = last == null
                ? null
                : (Provenance) provenances
                        .computeIfAbsent(last.getIdPart(), id -> server.read("Provenance", id))
                        .orElse(null);
        if (last == null || provenance == null) {
            return Optional.empty();
        }
        var held = counterparts(entries.stream()
                .filter(entry -> !(entry.resource() instanceof Provenance))
                .toList());
        var differing = entries.stream()
                .filter(entry -> !(entry.resource() instanceof Provenance) && !isAsSent(entry, held.get(entry)))
                .toList();
        // Every try at a record has the same Provenance id, so only its time says whose it is.
        if (!differing.isEmpty() && !last.getRecordedElement().equalsDeep(provenance.getRecordedElement())) {
            return Optional.empty();
        }
        var references = new HashMap<String, String>();
        held.forEach((entry, found) -> references.put(entry.reference(), found.fhirType() + "/" + found.getIdPart()));
        var matched = differing.stream().filter(Sent::isCreate).toList();
        if (matched.isEmpty()) {
            var noted = outcomes.stream()
                    .map(outcome -> outcome.with(trace -> noted(Transaction.resolving(trace, references))))
                    .toList();
            return Optional.of(new Recovered(noted, turn.ledgerChangeOf(attempt).resolving(references)));
        }
        var strangers = matched.stream()
                .filter(entry -> isStranger(entry, held.get(entry)))
                .toList();
        var misfiled = Withdrawal.recordsOn(strangers, outcomes);
        var unsure = Stream.concat(matched.stream(), Sent.of(misfiled).stream())
                .map(Sent::reference)
                .collect(Collectors.toSet());
        turn.finish(List.of(), turn.ledgerChangeOf(attempt).without(unsure).resolving(references));
        var versions = new HashMap<String, String>();
        held.forEach((entry, found) ->
                versions.put(entry.reference(), found.getMeta().getVersionId()));
        differing.forEach(entry -> versions.remove(entry.reference()));
        var stuck = withdrawal.takeBack(misfiled, matched, references, versions);
        turn.forget(attempt);
        return Optional.of(new Recovered(stuck, LedgerChange.NONE));
    }

    private static Trace noted(Trace trace) {
        return trace.sent().isEmpty()
                ? trace
                : new Trace(trace.differences(), trace.conflicts(), trace.sent(), FOUND_COMMITTED);
    }

    /** What the server now holds under each entry's identifiers. */
    private Map<Sent, Resource> counterparts(List<Sent> entries) {
        var held = new HashMap<Sent, Resource>();
        entries.stream()
                .collect(Collectors.groupingBy(entry -> entry.resource().fhirType()))
                .forEach((type, sent) -> {
                    var keys = sent.stream()
                            .flatMap(entry -> Target.keysOf(entry.resource()).stream())
                            .filter(key ->
                                    !key.system().isEmpty() && !key.value().isEmpty())
                            .collect(Collectors.toSet());
                    var byKey = new HashMap<String, List<Resource>>();
                    for (var found : server.find(type, keys)) {
                        Target.keysOf(found)
                                .forEach(key -> byKey.computeIfAbsent(loosely(key), unused -> new ArrayList<>())
                                        .add(found));
                    }
                    for (var entry : sent) {
                        Target.keysOf(entry.resource()).stream()
                                .limit(entry.isCreate() ? 1 : Long.MAX_VALUE) // a create is conditional on its first
                                .flatMap(key -> byKey.getOrDefault(loosely(key), List.of()).stream())
                                .filter(found -> entry.isCreate()
                                        || found.getIdPart()
                                                .equals(entry.resource().getIdPart()))
                                .max(Comparator.comparing(found -> isAsSent(entry, found)))
                                .ifPresent(found -> held.put(entry, found));
                    }
                });
        return held;
    }

    /** A patient that we made keeps its number as we spelt it and some name of ours, whoever has edited it since. */
    private static boolean isStranger(Sent entry, @Nullable Resource found) {
        return entry.resource() instanceof Patient sent
                && found instanceof Patient patient
                && !(Target.keysOf(patient).contains(Target.keysOf(sent).get(0))
                        && patient.getName().stream()
                                .anyMatch(name -> name.hasId() && name.getId().startsWith("bb.")));
    }

    private static boolean isAsSent(Sent entry, @Nullable Resource found) {
        return found != null && content(found).equals(content(entry.resource()));
    }

    private static String loosely(Key key) {
        return key.toString().toLowerCase(Locale.ROOT);
    }

    /** Leaves out what a server fills in. */
    private static String content(Resource resource) {
        var copy = (DomainResource) resource.copy();
        copy.setText(null).setMeta(null).setIdElement(null);
        FhirJson.referencesIn(copy).forEach(link -> link.setReference("-").setResource(null));
        return FhirJson.write(copy);
    }
}
