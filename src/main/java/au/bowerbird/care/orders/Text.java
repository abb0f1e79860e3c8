package au.bowerbird.care.orders;

import au.bowerbird.change.Internal;
import com.google.common.collect.Maps;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A text result as the lines that each OBX gave it, so that another version can correct or add some of them.
 *
 * @param lines by OBX-1; a deleted one has none
 */
@Internal
public record Text(NavigableMap<Integer, List<String>> lines) {
    static final Text NONE = new Text(new TreeMap<>());

    /** An addendum whose OBX-1 gives it no place stands after every numbered line. */
    private static final int ADDENDA = 1_000_000_000;

    /** What a version gives of its result's value. */
    enum Extent {
        WHOLE,
        LINES,
        ADDENDUM,
        ADDENDUM_WITHDRAWN
    }

    /** Reads a stored text. If it has no note, or was edited since, each OBX counts as one line. */
    static Text stored(ResultMatch.Held held) {
        List<String> all = held.text().map(Text::split).orElse(List.of());
        Map<Integer, Integer> noted = new TreeMap<>(held.note().lines());
        int count = noted.values().stream().mapToInt(Integer::intValue).sum();
        NavigableMap<Integer, List<String>> lines = new TreeMap<>();
        if (count == all.size() || (count == 0 && !noted.isEmpty())) {
            Iterator<String> next = all.iterator();
            noted.forEach((setId, size) ->
                    lines.put(setId, Stream.generate(next::next).limit(size).toList()));
        } else {
            all.forEach(line -> lines.put(held.setId() + lines.size(), List.of(line)));
        }
        return new Text(lines);
    }

    static List<String> split(String text) {
        return List.of(text.split("\n", -1));
    }

    Text with(Text sent, Extent extent) {
        // "Positive" may well be a line of the text, and news too.
        if (extent == Extent.ADDENDUM
                && (Addenda.isAValue(sent.value()) ? endsWith(sent) || hasAddendum(sent.value()) : contains(sent))) {
            return this;
        }
        NavigableMap<Integer, List<String>> changed = new TreeMap<>(lines);
        if (extent == Extent.WHOLE || (extent == Extent.ADDENDUM && sent.contains(this))) {
            changed.clear();
        }
        if (extent == Extent.ADDENDUM) {
            // It may complete or repeat an earlier addendum.
            changed.tailMap(ADDENDA).values().removeIf(earlier -> sent.contains(String.join("\n", earlier)));
            changed.put(changed.isEmpty() ? ADDENDA : Math.max(ADDENDA, changed.lastKey() + 1), split(sent.value()));
        } else {
            changed.putAll(sent.lines);
        }
        return new Text(changed);
    }

    boolean hasAddendum(String addendum) {
        return lines.tailMap(ADDENDA).containsValue(split(addendum));
    }

    Text withoutAddendum(String addendum) {
        NavigableMap<Integer, List<String>> rest = new TreeMap<>(lines);
        rest.tailMap(ADDENDA).values().remove(split(addendum));
        return new Text(rest);
    }

    /** OBX-1 of each line that is no addendum. */
    NavigableSet<Integer> setIds() {
        return lines.navigableKeySet().headSet(ADDENDA, false);
    }

    Optional<Integer> start() {
        return setIds().stream().findFirst();
    }

    boolean isEmpty() {
        return lines.values().stream().allMatch(List::isEmpty);
    }

    public String value() {
        return lines.values().stream().flatMap(List::stream).collect(Collectors.joining("\n"));
    }

    public Map<Integer, Integer> note() {
        return new TreeMap<>(Maps.transformValues(lines, List::size));
    }

    boolean startsWith(Text other) {
        return (value() + "\n").startsWith(other.value() + "\n");
    }

    private boolean endsWith(Text other) {
        return ("\n" + value()).endsWith("\n" + other.value());
    }

    boolean contains(Text other) {
        return !other.isEmpty() && contains(other.value());
    }

    private boolean contains(String wholeLines) {
        return ("\n" + value() + "\n").contains("\n" + wholeLines + "\n");
    }
}
