package au.bowerbird.delivery;

import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Provenance;

/**
 * Takes back what a transaction hung on a patient that it meant to create, when the create matched someone who was
 * already there. The records then go again, and meet that patient as any record would.
 *
 */
record Withdrawal(ServerTarget server) {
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

    /**
     * Deletes what the records created, and restores what they updated. Gives their outcomes, as held, if the server
     * will not have that.
     *
     * @param matched the creates that made nothing
     * @param references the server's, by the entries' own
     * @param versions of those that nobody has edited since, by the entries' references
     */
    List<Outcome> takeBack(
            List<Outcome> records, List<Sent> matched, Map<String, String> references, Map<String, String> versions) {
        var spared = matched.stream().map(Sent::reference).collect(Collectors.toSet());
        var undo = new Bundle().setType(Bundle.BundleType.TRANSACTION);
        try {
            for (var entry : Sent.of(records)) {
                var reference = references.getOrDefault(entry.reference(), entry.reference());
                if (entry.ifMatch() != null) {
                    var earlier = server.version(
                            entry.resource().getClass(),
                            reference,
                            StringUtils.substringBetween(entry.ifMatch(), "\""));
                    undo.addEntry()
                            .setFullUrl(entry.fullUrl())
                            .setResource(earlier)
                            .getRequest()
                            .setMethod(Bundle.HTTPVerb.PUT)
                            .setUrl(reference)
                            .setIfMatch(
                                    versions.containsKey(reference)
                                            ? "W/\"" + versions.get(reference) + "\""
                                            : entry.ifMatch());
                } else if (entry.isCreate()
                        ? !spared.contains(entry.reference())
                        : entry.resource() instanceof Provenance) {
                    undo.addEntry()
                            .getRequest()
                            .setMethod(Bundle.HTTPVerb.DELETE)
                            .setUrl(reference);
                }
            }
            if (undo.hasEntry()) {
                Answers.responses(
                        server.send(FhirJson.write(undo)), undo.getEntry().size());
            }
            return List.of();
        } catch (ServerFailure failure) {
            if (failure.leavesDoubt() || PASSING.contains(failure.status())) {
                throw failure;
            }
            var patients = matched.stream()
                    .filter(entry -> entry.resource() instanceof Patient)
                    .map(entry -> references.get(entry.reference()))
                    .filter(Objects::nonNull)
                    .toList();
            var cause = new Cause(
                    "MISFILED",
                    "",
                    "another writer created " + String.join(" and ", patients)
                            + " with this number at the same moment. The record was written to that patient unchecked, and could not be taken back ("
                            + failure.getMessage() + "): check whose it is");
            return records.stream()
                    .map(outcome -> new Outcome(
                            outcome.id(),
                            outcome.replays(),
                            cause,
                            outcome.findings(),
                            new Trace(List.of(), List.of(), outcome.trace().sent(), List.of(failure.answer()))))
                    .toList();
        }
    }
}
