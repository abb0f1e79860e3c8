package au.bowerbird.care;

import au.bowerbird.change.Care;
import com.google.common.collect.Maps;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.StringType;

/** A text result as the lines that each OBX gave it, so that a later message can correct or add some of them. */
record Text(NavigableMap<Integer, String> lines) {
    static Text sent(Care.Result result) {
        return new Text(new TreeMap<>()).with(result.facts().lines());
    }

    /** One that has no note, or was edited since, counts as one line to each OBX. */
    static Text stored(ResultMatch.Held held) {
        List<String> all = held.observation().getValue() instanceof StringType text && text.hasValue()
                ? List.of(text.getValue().split("\n", -1))
                : List.of();
        NavigableMap<Integer, String> lines = new TreeMap<>();
        if (held.note().lines().values().stream().mapToInt(Integer::intValue).sum() == all.size()) {
            Iterator<String> next = all.iterator();
            new TreeMap<>(held.note().lines())
                    .forEach((setId, count) -> lines.put(
                            setId, Stream.generate(next::next).limit(count).collect(Collectors.joining("\n"))));
        } else {
            all.forEach(line -> lines.put(held.setId() + lines.size(), line));
        }
        return new Text(lines);
    }

    Text with(Map<Integer, Optional<String>> changes) {
        NavigableMap<Integer, String> changed = new TreeMap<>(lines);
        changes.forEach((setId, line) -> changed.compute(setId, (unused, before) -> line.orElse(null)));
        return new Text(changed);
    }

    /** With the other's lines where it has none. */
    Text over(Text other) {
        NavigableMap<Integer, String> both = new TreeMap<>(other.lines);
        both.putAll(lines);
        return new Text(both);
    }

    Text followedBy(Text addendum) {
        return value().contains(addendum.value())
                ? this
                : addendum.value().contains(value())
                        ? addendum
                        : with(Map.of(lines.lastKey() + 1, Optional.of(addendum.value())));
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    int start() {
        return lines.firstKey();
    }

    String value() {
        return String.join("\n", lines.values());
    }

    Map<Integer, Integer> counts() {
        return new TreeMap<>(Maps.transformValues(lines, line -> StringUtils.countMatches(line, '\n') + 1));
    }
}
