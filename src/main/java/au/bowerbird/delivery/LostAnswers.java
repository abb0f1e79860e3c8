package au.bowerbird.delivery;

import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.merge.Target;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/**
 * Finds out whether a transaction whose answer was lost did commit. To apply its records a second time would mostly be
 * harmless, but not always: an update for a number that a later record merged away would then reach the survivor.
 */
final class LostAnswers {
    private static final List<String> FOUND_COMMITTED =
            List.of("{\"status\":\"The answer was lost, and the server was then found to hold these changes.\"}");

    private final ServerTarget server;

    LostAnswers(ServerTarget server) {
        this.server = server;
    }

    /** The outcomes of an earlier attempt that turns out to have committed. */
    Optional<List<Outcome>> committed(Turn turn) {
        return turn.attemptsInDoubt().stream()
                .map(turn::outcomesOf)
                .filter(this::isOnServer)
                .findFirst()
                .map(outcomes -> outcomes.stream()
                        .map(outcome -> outcome.with(LostAnswers::noted))
                        .toList());
    }

    private static Trace noted(Trace trace) {
        return trace.sent().isEmpty()
                ? trace
                : new Trace(trace.differences(), trace.conflicts(), trace.sent(), FOUND_COMMITTED);
    }

    /** Its Provenance is not proof enough, since a conditional create may have met another writer's resource. */
    private boolean isOnServer(List<Outcome> outcomes) {
        var entries = outcomes.stream()
                .flatMap(outcome -> outcome.trace().sent().stream())
                .distinct()
                .toList();
        if (entries.isEmpty()) {
            return false;
        }
        var lastProvenance =
                resources(entries.subList(entries.size() - 1, entries.size())).get(0);
        return server.read("Provenance", lastProvenance.getIdPart()).isPresent()
                && resources(entries).stream()
                        .filter(resource -> !(resource instanceof Provenance))
                        .collect(Collectors.groupingBy(Resource::fhirType))
                        .entrySet()
                        .stream()
                        .allMatch(sent -> holdsAll(sent.getKey(), sent.getValue()));
    }

    private boolean holdsAll(String type, List<Resource> sent) {
        var keys = sent.stream()
                .flatMap(resource -> Target.keysOf(resource).stream())
                .filter(key -> !key.system().isEmpty() && !key.value().isEmpty())
                .collect(Collectors.toSet());
        var held = server.find(type, keys).stream().map(LostAnswers::content).collect(Collectors.toSet());
        return sent.stream().map(LostAnswers::content).allMatch(held::contains);
    }

    private static List<Resource> resources(List<String> entries) {
        return FhirJson.read(Bundle.class, Transaction.bundle(entries)).getEntry().stream()
                .map(Bundle.BundleEntryComponent::getResource)
                .toList();
    }

    /** Leaves out what a server fills in. */
    private static String content(Resource resource) {
        var copy = (DomainResource) resource.copy();
        copy.setText(null).setMeta(null).setIdElement(null);
        FhirJson.referencesIn(copy).forEach(link -> link.setReference("-").setResource(null));
        return FhirJson.write(copy);
    }
}
