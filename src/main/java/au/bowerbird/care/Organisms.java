package au.bowerbird.care;

import au.bowerbird.change.Numbered;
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
    /** For the reports with these numbers, and their children. */
    void tie(List<Numbered> numbers) {
        List<Card> cards = new Register<>(folder, DiagnosticReport.class)
                .under(numbers, List.of(), "").stream()
                        .map(Register.Filed::card)
                        .toList();
        List<Card> parents = cards.stream()
                .filter(card -> card.agrees(numbers, folder.source(), Numbered.Role.FILL, Numbered.Role.PLAC)
                        .orElse(false))
                .toList();
        for (Card card : cards) {
            Map<String, String> organisms = new HashMap<>();
            card.results().forEach((name, result) -> {
                if (result.isOrganism()) {
                    Stream.of(result.subId(), isolateOf(result))
                            .distinct()
                            .forEach(subId -> organisms.merge(
                                    subId, card.key() + name, (one, other) -> "")); // two leave it in doubt
                }
            });
            Optional<String> parent = parentOf(card, parents);
            card.results().forEach((name, result) -> {
                String own = result.culture() == ResultFacts.Culture.FINDING
                        ? organisms.getOrDefault(result.subId(), organisms.get(isolateOf(result)))
                        : null;
                Optional.ofNullable(own).or(() -> parent).ifPresent(organism -> tie(card.key() + name, organism));
            });
        }
    }

    /** OBX-4 may be 1 or 1.1 for an organism, and 1 or 1.2 for its susceptibilities. */
    static String isolateOf(Card.Result result) {
        return StringUtils.substringBefore(result.subId(), ".");
    }

    /** The key of the one result that OBR-26 names. */
    private Optional<String> parentOf(Card child, List<Card> parents) {
        List<String> keys = parents.stream()
                .filter(parent -> !child.parent().isEmpty() && !parent.key().equals(child.key()))
                .map(parent -> parent.key() + parent.state().getOrDefault(child.parent(), child.parent()) + "#1")
                .filter(key -> folder.find(Observation.class, key).isPresent())
                .toList();
        return keys.stream().findFirst().filter(key -> keys.size() == 1);
    }

    private void tie(String key, String organismKey) {
        Observation organism = folder.find(Observation.class, organismKey).orElse(null);
        Observation result =
                organism == null ? null : folder.find(Observation.class, key).orElse(null);
        if (organism != null
                && result != null
                && Overlay.addOnce(result.getDerivedFrom(), Orders.referenceTo(organism))) {
            folder.save(result, key, "OBX-4");
        }
    }
}
