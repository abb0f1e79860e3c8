package au.bowerbird.ledger;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * One source's latest word, at one rank, on one fact.
 *
 * @param entries its whole answer; none when it is cleared
 * @param kinds every kind of entry that it has held, since one that it dropped is no gap
 * @param given the latest date that came with this answer
 * @param adopted its answer was found under a stamp
 * @param inherited it is a merged patient's
 */
record Claim(
        Key key,
        List<ClaimEntry> entries,
        Set<String> kinds,
        Since since,
        long given,
        boolean adopted,
        boolean inherited) {
    /**
     * @param copy it came from a table, or from the PID of a result or order
     * @param announced it was given before its period began, so it is a claim apart from the answer that applied then
     */
    record Key(String source, boolean copy, String scope, Rank rank, boolean announced) {
        static Key of(Topic topic, Word word, Saying saying) {
            boolean announced = topic.isAboutSelf()
                    && !saying.removes()
                    && word.time() != null
                    && requireNonNull(saying.item()).start() > word.time();
            return new Key(
                    word.source(),
                    word.isCopy(saying),
                    topic.scopeOf(saying.slot()),
                    Rank.of(topic, word, saying),
                    announced);
        }

        Key asAnnounced() {
            return new Key(source, copy, scope, rank, true);
        }

        /** A source's word replaces its own weaker ones, such as its "unknown" or its copy. */
        boolean supersedes(Key other) {
            return !equals(other)
                    && source.equals(other.source)
                    && !source.equals(Word.OTHER_WRITER)
                    && scope.equals(other.scope)
                    && announced == other.announced
                    && rank.compareTo(other.rank) >= 0
                    && (other.copy || !copy);
        }
    }

    /** The entries that have not ended, as one text. */
    static String answerOf(List<ClaimEntry> entries) {
        if (entries.size() == 1 && !entries.get(0).traits().ended()) {
            return entries.get(0).traits().answer();
        }
        Set<String> answers = new TreeSet<>();
        for (ClaimEntry entry : entries) {
            if (!entry.traits().ended()) {
                answers.add(entry.traits().answer());
            }
        }
        return String.join("\n", answers);
    }

    String answer() {
        return answerOf(entries);
    }

    Rank rank() {
        return key.rank();
    }

    boolean isTheirs() {
        return !inherited && key.source().equals(Word.OTHER_WRITER);
    }

    boolean isCleared() {
        return entries.isEmpty();
    }

    List<ClaimEntry> current() {
        List<ClaimEntry> current = new ArrayList<>(entries);
        current.removeIf(entry -> entry.traits().ended());
        return current;
    }

    boolean isDecision() {
        return rank() == Rank.DECIDED;
    }

    /** "Unknown" is a gap, unless an operator decided it. "Cleared" and "declined" are not. */
    boolean fillsTheGap() {
        return isCleared()
                || isDecision()
                || current().stream().anyMatch(entry -> entry.traits().grade() != Traits.Grade.UNKNOWN);
    }

    int detail() {
        return current().stream().mapToInt(entry -> entry.traits().detail()).sum();
    }

    Claim keeping(Predicate<ClaimEntry> test) {
        return new Claim(key, entries.stream().filter(test).toList(), kinds, since, given, adopted, inherited);
    }

    /** The entries whose period starts after this time. */
    List<ClaimEntry> waitingAt(long time) {
        return entries.stream().filter(entry -> entry.item().start() > time).toList();
    }

    /** What applies at this time, if anything does. Of announced answers, each takes the place of the one before. */
    Optional<Claim> asOf(long time) {
        Claim begun = keeping(entry -> entry.item().start() <= time);
        long from = begun.current().stream()
                .filter(entry -> key.announced())
                .mapToLong(entry -> entry.item().start())
                .max()
                .orElse(Long.MIN_VALUE);
        return Optional.of(begun.keeping(
                        entry -> entry.traits().ended() || entry.item().start() >= from))
                .filter(rest -> isCleared() || !rest.isCleared());
    }

    Claim asInherited() {
        List<ClaimEntry> marked = entries.stream()
                .map(entry -> new ClaimEntry(entry.item(), entry.word(), entry.saying(), entry.since(), true))
                .toList();
        return new Claim(key, marked, kinds, since, given, adopted, true);
    }
}
