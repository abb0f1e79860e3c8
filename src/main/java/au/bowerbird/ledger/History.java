package au.bowerbird.ledger;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The words on one fact of one person, in order of arrival. Of a source's run of repeats only the first and the last
 * are kept, so it grows with changes and not with messages.
 */
final class History {
    private final Topic topic;
    private final List<Word> words;
    private @Nullable Claims claims;
    /** The claims as they stood before each of some places. A later word does not change them, so they are kept. */
    private final Map<Long, Claims> earlier = new HashMap<>();

    History(Topic topic, List<Word> words) {
        this.topic = topic;
        this.words = words;
    }

    List<Word> words() {
        return words;
    }

    Claims claims() {
        if (claims == null) {
            claims = new Claims(topic);
            words.forEach(claims::hear);
        }
        return claims;
    }

    Claims claimsBefore(long place) {
        if (words.isEmpty() || words.get(words.size() - 1).place() < place) {
            return claims();
        }
        return earlier.computeIfAbsent(place, unused -> new History(
                        topic,
                        words.stream().filter(word -> word.place() < place).toList())
                .claims());
    }

    /** The source's last word before this place. */
    @Nullable
    Word before(long place, String source) {
        int index = indexBefore(words, place, source);
        return index < 0 ? null : words.get(index);
    }

    /** Gives this history with the word in its place. A record that is applied again replaces what it said before. */
    History with(Word word) {
        List<Word> next = new ArrayList<>(words);
        int index = next.size();
        while (index > 0 && next.get(index - 1).place() > word.place()) {
            index--;
        }
        if (word.fromRecord() && index > 0 && next.get(index - 1).place() == word.place()) {
            Word replaced = next.get(index - 1);
            next.set(index - 1, word);
            return word.repeats(replaced) && word.source().equals(replaced.source()) ? this : new History(topic, next);
        }
        boolean isLatest = index == next.size();
        int previous = indexBefore(next, word.place(), word.source());
        boolean repeats = word.fromRecord() && previous >= 0 && word.repeats(next.get(previous));
        next.add(index, repeats ? word.sharing(next.get(previous)) : word);
        if (repeats && word.repeats(before(next.get(previous).place(), word.source()))) {
            next.remove(previous);
        }
        History history = new History(topic, next);
        if (!earlier.isEmpty()) {
            history.earlier.putAll(Maps.filterKeys(earlier, place -> place <= word.place()));
        }
        if (isLatest && claims != null) {
            // Taken over, not copied: should the record fail, this history builds its claims again.
            claims.hear(next.get(next.size() - 1));
            history.claims = claims;
            claims = null;
        }
        return history;
    }

    History without(long place) {
        List<Word> rest = words.stream().filter(word -> word.place() != place).toList();
        return rest.size() == words.size() ? this : new History(topic, rest);
    }

    History renaming(String former, String source) {
        return new History(
                topic,
                words.stream()
                        .map(word -> word.source().equals(former) ? word.from(word.basis(), source) : word)
                        .toList());
    }

    private static int indexBefore(List<Word> words, long place, String source) {
        int index = words.size() - 1;
        while (index >= 0
                && !(words.get(index).place() < place
                        && words.get(index).fromRecord()
                        && words.get(index).source().equals(source))) {
            index--;
        }
        return index;
    }
}
