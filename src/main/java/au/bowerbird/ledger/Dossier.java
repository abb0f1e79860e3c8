package au.bowerbird.ledger;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/** All that the ledger holds of one patient or relative. Each record works on a copy. */
@Internal
public final class Dossier {
    /** The event that the loser of a merge has. */
    public static final String MERGE = "merge";

    /**
     * One entry of our last write.
     *
     * @param theirs another writer put it there
     */
    public record Written(Item item, boolean theirs) {}

    /** The form in the journal, which stores the names of its parts. */
    record Stored(
            Map<Topic, List<Word>> words,
            Map<Topic, List<Written>> written,
            List<Long> places,
            Map<String, Set<String>> numbers,
            Set<Key> retired,
            @Nullable Long heardAt) {}

    private final Map<Topic, History> histories = new EnumMap<>(Topic.class);
    private final Map<Topic, List<Written>> written = new EnumMap<>(Topic.class);
    /** The places of the records that have been applied, in order. */
    private final List<Long> places = new ArrayList<>();
    /** The patient's keys, each with the sources that have spoken under it. */
    private final Map<String, Set<String>> numbers = new TreeMap<>();
    /** Numbers that were merged into this patient though they had no patient of their own. Each has a dossier. */
    private final Set<Key> retired = new TreeSet<>();

    /** When the latest of its messages was sent, in epoch milliseconds. It stands in for a clock. */
    private @Nullable Long heardAt;

    public Dossier() {}

    Dossier(Stored stored) {
        // Words that say the same share their values, so that each is parsed once.
        Map<List<Saying>, Word> first = new HashMap<>();
        stored.words()
                .forEach((topic, words) -> histories.put(
                        topic,
                        new History(
                                topic,
                                words.stream()
                                        .map(word ->
                                                word.sharing(first.computeIfAbsent(word.sayings(), unused -> word)))
                                        .toList())));
        written.putAll(stored.written());
        places.addAll(stored.places());
        numbers.putAll(stored.numbers());
        retired.addAll(stored.retired());
        heardAt = stored.heardAt();
    }

    Stored stored() {
        Map<Topic, List<Word>> words = new EnumMap<>(Topic.class);
        histories.forEach((topic, history) -> words.put(topic, history.words()));
        words.values().removeIf(List::isEmpty);
        return new Stored(words, written, places, numbers, retired, heardAt);
    }

    Dossier copy() {
        Dossier copy = new Dossier(new Stored(Map.of(), written, places, numbers, retired, heardAt));
        copy.histories.putAll(histories);
        return copy;
    }

    void hear(long place, Map<Topic, Word> words, List<Dossier> merged) {
        int index = Collections.binarySearch(places, place);
        if (index < 0) {
            places.add(-index - 1, place);
        } else {
            histories.replaceAll((topic, history) ->
                    words.containsKey(topic) || topic == Topic.EVENTS ? history : history.without(place));
        }
        words.forEach((topic, word) -> {
            heardAt = ObjectUtils.max(heardAt, word.time());
            boolean echoes = !merged.isEmpty()
                    && merged.stream()
                            .anyMatch(other -> word.repeats(other.history(topic).before(place, word.source())));
            histories.put(topic, history(topic).with(echoes ? word.from(Word.Basis.ECHO, word.source()) : word));
        });
    }

    /** Takes in what was found on the server, as later than all that the dossier knows. */
    public void find(Topic topic, Word.Basis basis, String source, Origin.Standing standing, List<Saying> sayings) {
        histories.put(
                topic,
                history(topic).with(new Word(Place.after(lastPlace()), basis, source, standing, null, sayings, null)));
    }

    /**
     * Notes an event between this patient and another, and says whether it is to be carried out. It is not when a
     * contrary one came or was sent after it, or after the earlier message that it only repeats.
     */
    public boolean admits(Word event) {
        History events = history(Topic.EVENTS).with(event);
        histories.put(Topic.EVENTS, events);
        String other = event.sayings().get(0).instance();
        List<Word> between = events.words().stream()
                .filter(word -> word.sayings().get(0).instance().equals(other))
                .toList();
        Word first = event;
        for (Word word : Lists.reverse(between)) {
            if (word.place() < event.place() && word.source().equals(event.source())) {
                if (!word.repeats(event)) {
                    break;
                }
                first = word;
            }
        }
        long since = first.place();
        return between.stream()
                .noneMatch(word -> !word.sayings().equals(event.sayings())
                        && (word.place() > since
                                || (word.time() != null && event.time() != null && word.time() > event.time())));
    }

    /** The place of the record that last merged this patient away, or 0 if that was not in this ledger. */
    long mergedAt() {
        return history(Topic.EVENTS).words().stream()
                .filter(word -> MERGE.equals(
                        requireNonNull(word.sayings().get(0).item()).traits().answer()))
                .mapToLong(Word::place)
                .max()
                .orElse(0);
    }

    /** The sources that have ever given this fact a value. */
    public Set<String> sourcesOf(Topic topic) {
        return Set.copyOf(history(topic).claims().sources());
    }

    /** Whether it has had a decision, or may have had one that a restore lost. */
    public boolean mayHaveBeenDecided(Topic topic) {
        for (Word word : history(topic).words()) {
            if (word.decides() || (topic == Topic.DEATH && word.basis() == Word.Basis.RESENT)) {
                return true;
            }
        }
        return false;
    }

    /** Every value that this fact has been given, the latest first. */
    public Stream<Item> everGiven(Topic topic) {
        return Lists.reverse(history(topic).words()).stream()
                .flatMap(word -> word.sayings().stream())
                .filter(saying -> !saying.removes())
                .map(saying -> requireNonNull(saying.item()));
    }

    public boolean isRepeat(Topic topic, Word word) {
        return word.repeats(history(topic).before(word.place(), word.source()));
    }

    public boolean hasHeard(long place) {
        return Collections.binarySearch(places, place) >= 0;
    }

    public long lastPlace() {
        return places.isEmpty() ? 0 : places.get(places.size() - 1);
    }

    public List<Written> written(Topic topic) {
        return written.getOrDefault(topic, List.of());
    }

    public void wrote(Topic topic, List<Written> entries) {
        written.compute(topic, (unused, before) -> entries.isEmpty() ? null : entries);
    }

    /** A server that was rebuilt may give this patient's id to someone else. */
    public boolean isOf(Collection<Key> keys) {
        return numbers.isEmpty() || keys.stream().anyMatch(key -> numbers.containsKey(key.toString()));
    }

    public void spokenFor(Key key, Collection<String> sources) {
        Set<String> all = new TreeSet<>(numbers.getOrDefault(key.toString(), Set.of()));
        all.addAll(sources);
        numbers.put(key.toString(), all);
    }

    /** Notes whether this source has cleared this key, and says whether that is a change. */
    public boolean markCleared(Key key, String source, boolean cleared) {
        Set<String> all = new TreeSet<>(numbers.getOrDefault(key.toString(), Set.of()));
        numbers.put(key.toString(), all);
        return cleared ? all.contains(source) && all.add("cleared by " + source) : all.remove("cleared by " + source);
    }

    public boolean isSpokenFor(Key key, String source) {
        return numbers.getOrDefault(key.toString(), Set.of()).contains(source);
    }

    /** Moves a sender's claims to its new name, when it has gained a source file. */
    public void rename(String former, String source) {
        if (!former.equals(source)
                && histories.values().stream()
                        .anyMatch(history -> history.claims().sources().contains(former))) {
            histories.replaceAll((topic, history) -> history.renaming(former, source));
            numbers.replaceAll((key, sources) -> sources.stream()
                    .map(name -> name.equals(former) ? source : name)
                    .collect(Collectors.toCollection(TreeSet::new)));
        }
    }

    /** Moves all of another dossier into this new one. */
    public void takeOver(Dossier other) {
        histories.putAll(other.histories);
        places.addAll(other.places);
        numbers.putAll(other.numbers);
        heardAt = other.heardAt;
        other.histories.clear();
        other.places.clear();
    }

    /** The caller may change it. */
    public Set<Key> retiredNumbers() {
        return retired;
    }

    @Nullable
    Long heardAt() {
        return heardAt;
    }

    History history(Topic topic) {
        History history = histories.get(topic);
        return history == null ? new History(topic, List.of()) : history;
    }
}
