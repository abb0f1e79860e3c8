package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Why one fact is as it is, for an operator. It decides nothing: {@link Resolve} has done that.
 *
 * @param standing what is true now
 * @param claims those that stand come first
 * @param history the latest first
 */
@Internal
public record Account(List<ClaimEntry> standing, String why, List<Position> claims, List<Event> history) {
    /**
     * One source's claim.
     *
     * @param word the one that made it
     * @param entries none when it is cleared
     */
    public record Position(Word word, List<ClaimEntry> entries, boolean stands, String why) {}

    /** One word of the history, and whether it says only what its source had said before. */
    public record Event(Word word, boolean repeats) {}

    public static Account of(Lineage lineage, Topic topic) {
        List<ClaimEntry> standing = lineage.resolve(topic);
        List<Event> history = new ArrayList<>();
        lineage.dossiers().forEach(dossier -> {
            Map<String, Word> last = new HashMap<>();
            dossier.history(topic)
                    .words()
                    .forEach(word -> history.add(
                            new Event(word, word.fromRecord() && word.repeats(last.put(word.source(), word)))));
        });
        history.sort(Comparator.comparingLong(event -> event.word().place()));
        Collections.reverse(history);
        Reasons reasons = new Reasons(topic, lineage.claims(topic), standing);
        List<Position> claims = reasons.claims().stream()
                .flatMap(claim -> wordOf(claim, history)
                        .map(word -> new Position(word, claim.entries(), reasons.stands(claim), reasons.of(claim)))
                        .stream())
                .sorted(Comparator.comparing((Position claim) -> !claim.stands())
                        .thenComparing(claim -> -claim.word().place()))
                .toList();
        return new Account(standing, reasons.overall(), claims, history);
    }

    private static Optional<Word> wordOf(Claim claim, List<Event> history) {
        return claim.entries().stream()
                .map(ClaimEntry::word)
                .max(Comparator.comparingLong(Word::place))
                .or(() -> history.stream()
                        .map(Event::word)
                        .filter(word -> word.source().equals(claim.key().source())
                                && word.place() <= claim.since().place())
                        .findFirst());
    }
}
