package au.bowerbird.delivery.recovery;

import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.write.PlannedEntry;
import au.bowerbird.delivery.write.Shipment;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Target;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** The creates of an attempt that matched a resource which was already there, and the records that this touches. */
record MatchedCreates(List<Outcome> outcomes, Shipment shipment, ServerInspection sighting) {
    /** The records that were written to a patient whom nobody has checked to be theirs. */
    List<Outcome> misfiled() {
        return recordsOn(strangers());
    }

    /** The references of what the server may not hold as the ledger has it. */
    Set<String> unsure() {
        return Stream.concat(shipment.matched().stream(), PlannedEntry.of(misfiled()).stream())
                .map(PlannedEntry::reference)
                .collect(Collectors.toSet());
    }

    /** The misfiled records as held, once the server has refused to have them taken back. */
    List<Outcome> stuck(ServerFailure refusal) {
        var patients = strangers().stream()
                .flatMap(entry -> shipment.placeOf(entry).stream())
                .toList();
        var cause = new Cause(
                "MISFILED",
                "",
                "another writer created " + String.join(" and ", patients)
                        + " with this number at the same moment. The record was written to that patient unchecked, and could not be taken back ("
                        + refusal.getMessage() + "): check whose it is");
        return held(misfiled(), cause, List.of(refusal.answer()));
    }

    /** The create matched a patient whom we would not, so another try would only do the same. */
    List<Outcome> unmatchable() {
        return strangers().stream()
                .flatMap(entry -> sighting.counterpartOf(entry).filter(found -> !entry.isAlike(found)).stream()
                        .map(found -> new Cause(
                                "UNMATCHABLE",
                                "",
                                "the FHIR server takes this number for that of " + PlannedEntry.referenceTo(found)
                                        + ", who does not have it"))
                        .flatMap(cause -> held(recordsOn(List.of(entry)), cause, List.of()).stream()))
                .toList();
    }

    private List<PlannedEntry> strangers() {
        return shipment.matched().stream()
                .filter(entry -> sighting.counterpartOf(entry)
                        .filter(found -> isStranger(entry, found))
                        .isPresent())
                .toList();
    }

    /** A patient that we made keeps its number as we spelt it and some name of ours, whoever has edited it since. */
    private static boolean isStranger(PlannedEntry entry, Resource found) {
        return found instanceof Patient patient
                && !(entry.key().filter(Target.keysOf(patient)::contains).isPresent()
                        && patient.getName().stream()
                                .anyMatch(name -> name.hasId() && name.getId().startsWith("bb.")));
    }

    /** The records that wrote these entries or point at them, and those that share a resource with such a record. */
    private List<Outcome> recordsOn(List<PlannedEntry> entries) {
        var urls = entries.stream().map(entry -> entry.fullUrl() + '"').collect(Collectors.toSet());
        var records = outcomes.stream()
                .filter(outcome -> outcome.trace().sent().stream()
                        .anyMatch(json -> urls.stream().anyMatch(json::contains)))
                .toList();
        var wider = PlannedEntry.of(records);
        return wider.size() == entries.size() ? records : recordsOn(wider);
    }

    private static List<Outcome> held(List<Outcome> records, Cause cause, List<String> answer) {
        return records.stream()
                .map(outcome -> new Outcome(
                        outcome.id(),
                        outcome.replays(),
                        cause,
                        outcome.findings(),
                        new Trace(List.of(), List.of(), outcome.trace().sent(), answer)))
                .toList();
    }
}
