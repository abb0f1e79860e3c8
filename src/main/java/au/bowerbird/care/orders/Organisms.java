package au.bowerbird.care.orders;

import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.ResultFacts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;

/** Ties each susceptibility to its organism with {@code derivedFrom}, whichever of the two came first. */
record Organisms(Folder folder) {
    /** Ties sensitivities to their organisms, for the reports with these numbers and their children. */
    void tie(List<Numbered> numbers) {
        List<StoredResults> reports = new Register<>(folder, DiagnosticReport.class)
                .under(numbers, List.of(), "").stream()
                        .map(filed -> StoredResults.of(folder, filed))
                        .toList();
        List<StoredResults> parents = reports.stream()
                .filter(report -> report.card()
                        .agrees(numbers, folder.source(), Numbered.Role.FILL, Numbered.Role.PLAC)
                        .orElse(false))
                .toList();
        for (StoredResults report : reports) {
            Card card = report.card();
            Map<String, String> organisms = new HashMap<>();
            card.results().forEach((name, result) -> {
                if (result.isOrganism()) {
                    Stream.of(result.subId(), isolateOf(result))
                            .distinct()
                            .forEach(
                                    subId -> organisms.merge(subId, name, (one, other) -> "")); // two leave it in doubt
                }
            });
            Optional<Observation> parent = parentOf(card, parents);
            card.results().forEach((name, result) -> {
                String own = result.culture() == ResultFacts.Culture.FINDING
                        ? organisms.getOrDefault(result.subId(), organisms.get(isolateOf(result)))
                        : null;
                (own == null ? parent : own.isEmpty() ? Optional.<Observation>empty() : report.find(own))
                        .ifPresent(organism -> tie(report, name, organism));
            });
        }
    }

    /** OBX-4 may be 1 or 1.1 for an organism, and 1 or 1.2 for its susceptibilities. */
    static String isolateOf(Card.Result result) {
        return StringUtils.substringBefore(result.subId(), ".");
    }

    /** The one result that OBR-26 names. */
    private static Optional<Observation> parentOf(Card child, List<StoredResults> parents) {
        List<Observation> named = parents.stream()
                .filter(parent ->
                        !child.parent().isEmpty() && !parent.card().key().equals(child.key()))
                .flatMap(
                        parent -> parent
                                .find(Occurrences.key(
                                        parent.card().state().getOrDefault(child.parent(), child.parent()), 1))
                                .stream())
                .toList();
        return named.stream().findFirst().filter(only -> named.size() == 1);
    }

    private void tie(StoredResults report, String name, Observation organism) {
        report.find(name)
                .filter(result -> Overlay.addOnce(result.getDerivedFrom(), Orders.referenceTo(organism)))
                .ifPresent(result -> folder.save(result, report.card().key() + name, "OBX-4"));
    }
}
