package au.bowerbird.ledger;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** What the news on one fact means for a patient who was merged into this one, so that no history is read again. */
final class NewsSinceMerge {
    private final Topic topic;
    private final Removals removals;
    /** For each fact that has one answer, the word in which each claim was last stated. */
    private final Map<Claim.Key, Word> corrections = new HashMap<>();

    private final NavigableSet<Long> echoes = new TreeSet<>();
    private final Set<String> echoers = new HashSet<>();

    NewsSinceMerge(Topic topic) {
        this.topic = topic;
        this.removals = new Removals(topic);
    }

    void hear(Word word) {
        if (word.echoes()) {
            echoes.add(word.place());
            echoers.add(word.source());
        } else if (word.fromRecord()) {
            // The survivor's snapshot need not list what only the loser had.
            removals.hear(word, saying -> saying.verb() != Saying.Verb.WITHDRAW || echoers.contains(word.source()));
            word.sayings().stream()
                    .filter(saying -> (topic == Topic.SEX_AT_BIRTH || !topic.isList()) && !saying.removes())
                    .forEach(saying -> corrections.put(Claim.Key.of(topic, word, saying), word));
        }
    }

    /** Where, from this place on, a source first repeated what it had said of a merged patient; or -1. */
    long firstEchoFrom(long place) {
        return Objects.requireNonNullElse(echoes.ceiling(place), -1L);
    }

    /** Whether a source has corrected or retracted, since the merge, what it said under the loser's number. */
    boolean takesBack(Claim.Key claim, ClaimEntry entry, long joined) {
        long since = Math.max(joined, entry.word().place());
        return removals.lastOf(claim, entry) > since
                || corrections.entrySet().stream()
                        .anyMatch(stated -> stated.getValue().place() > since
                                && !gives(stated.getValue(), entry)
                                && (stated.getKey().equals(claim)
                                        || stated.getKey().supersedes(claim)));
    }

    private static boolean gives(Word word, ClaimEntry entry) {
        return word.sayings().stream()
                .anyMatch(saying -> !saying.removes() && entry.item().equals(saying.item()));
    }
}
