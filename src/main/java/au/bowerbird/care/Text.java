package au.bowerbird.care;

import au.bowerbird.change.Care;
import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.StringType;

/** A text result as the lines that each OBX gave it, so that another version can correct or add some of them. */
record Text(NavigableMap<Integer, Line> lines) {
    /** An addendum whose OBX-1 gives it no place stands after every numbered line. */
    private static final int ADDENDA = 1_000_000_000;

    /** What a version gives of its result's value. */
    enum Extent {
        WHOLE,
        LINES,
        ADDENDUM
    }

    /** A deleted line has no text, and is kept so that an older version does not bring it back. */
    record Line(Optional<String> text, String issued) {}

    /** One that has no note, or was edited since, counts as one line to each OBX. */
    static Text stored(ResultMatch.Held held) {
        List<String> all = held.observation().getValue() instanceof StringType text && text.hasValue()
                ? List.of(text.getValue().split("\n", -1))
                : List.of();
        Map<Integer, Card.Line> noted = new TreeMap<>(held.note().lines());
        int count = noted.values().stream().mapToInt(Card.Line::count).sum();
        NavigableMap<Integer, Line> lines = new TreeMap<>();
        if (count == all.size() || (count == 0 && !noted.isEmpty())) {
            Iterator<String> next = all.iterator();
            noted.forEach((setId, line) -> lines.put(
                    setId,
                    new Line(
                            Stream.generate(next::next).limit(line.count()).reduce((a, b) -> a + "\n" + b),
                            line.issued())));
        } else {
            all.forEach(line -> lines.put(
                    held.setId() + lines.size(),
                    new Line(Optional.of(line), held.note().issued())));
        }
        return new Text(lines);
    }

    /** @param hadWhole some version has given all of it, so its first line is known */
    Extent extentOf(Care.Result sent, Care.Order order, boolean hadWhole) {
        Set<Integer> setIds = sent.facts().lines().keySet();
        if (setIds.isEmpty()) {
            return Extent.WHOLE;
        }
        Predicate<Integer> isInMessage = setId -> order.facts().setIds().contains(setId.toString());
        NavigableMap<Integer, Line> body = lines.headMap(ADDENDA, false);
        int first = Collections.min(setIds);
        int last = Collections.max(setIds);
        boolean mayBeFirst = first <= 1 || isInMessage.test(first - 1);
        if (sent.facts().appends()) {
            return (body.isEmpty() ? mayBeFirst : first <= body.lastKey()) ? Extent.ADDENDUM : Extent.LINES;
        }
        // A line that is left out is gone only if another result has taken its number.
        boolean startsLater = !body.isEmpty() && first > body.firstKey() && !isInMessage.test(body.firstKey());
        boolean knowsItsLines = hadWhole && (lines.isEmpty() || !body.isEmpty());
        boolean skips = knowsItsLines
                ? body.subMap(first, true, last, true).keySet().stream()
                        .anyMatch(setId -> !setIds.contains(setId) && !isInMessage.test(setId))
                : !mayBeFirst || last - first >= setIds.size();
        return startsLater || (skips && order.supersedes()) ? Extent.LINES : Extent.WHOLE;
    }

    /** With this version's lines, but for those that a newer one gave. */
    Text with(Map<Integer, Optional<String>> sent, String issued, Extent extent, Predicate<Line> isNewer) {
        NavigableMap<Integer, Line> given = new TreeMap<>(Maps.transformValues(sent, text -> new Line(text, issued)));
        NavigableMap<Integer, Line> changed = new TreeMap<>(lines);
        Text version = new Text(given);
        if (extent == Extent.WHOLE || (extent == Extent.ADDENDUM && version.contains(this))) {
            changed.values().removeIf(isNewer.negate());
        }
        if (extent == Extent.ADDENDUM) {
            // It may complete or repeat an earlier addendum.
            changed.tailMap(ADDENDA)
                    .values()
                    .removeIf(line -> !isNewer.test(line)
                            && line.text().filter(version::contains).isPresent());
            int place = changed.isEmpty() ? ADDENDA : Math.max(ADDENDA, changed.lastKey() + 1);
            for (;
                    place > ADDENDA
                            && Optional.ofNullable(changed.get(place - 1))
                                    .filter(isNewer)
                                    .isPresent();
                    place--) {
                changed.put(place, changed.remove(place - 1));
            }
            changed.put(place, new Line(Optional.of(version.value()), issued));
            return contains(version) ? this : new Text(changed);
        }
        // An addendum may repeat the text that it follows.
        if (!new Text(changed.tailMap(ADDENDA, true)).contains(version)) {
            given.forEach(
                    (setId, line) -> changed.merge(setId, line, (held, other) -> isNewer.test(held) ? held : other));
        }
        return new Text(changed);
    }

    /** With the lines of its first version as its first addendum, to make room for the text that they follow. */
    Text asAddenda() {
        String issued = lines.firstEntry().getValue().issued();
        Predicate<Line> isFirst = line -> line.issued().equals(issued);
        Text body = new Text(lines.headMap(ADDENDA, false));
        NavigableMap<Integer, Line> moved = body.keeping(isFirst.negate()).lines();
        moved.put(ADDENDA, new Line(Optional.of(body.keeping(isFirst).value()), issued));
        lines.tailMap(ADDENDA).forEach((place, line) -> moved.put(place + 1, line));
        return new Text(moved);
    }

    /** With every line deleted. */
    Text withdrawn() {
        return new Text(new TreeMap<>(Maps.transformValues(
                lines.headMap(ADDENDA, false), line -> new Line(Optional.empty(), line.issued()))));
    }

    Text keeping(Predicate<Line> test) {
        return new Text(new TreeMap<>(Maps.filterValues(lines, test::test)));
    }

    /** With the lines of another copy, but for those that are older than its own. */
    Text with(Text other) {
        Text joined = this;
        for (Map.Entry<Integer, Line> each : other.lines.entrySet()) {
            String issued = each.getValue().issued();
            joined = joined.with(
                    Map.of(each.getKey(), each.getValue().text()),
                    issued,
                    each.getKey() < ADDENDA ? Extent.LINES : Extent.ADDENDUM,
                    line -> Age.of(line.issued(), issued) == Age.NEWER);
        }
        return joined;
    }

    /**
     * What two copies of a text make together: the newer whole text, and whatever either has had since.
     *
     * @return the note on {@code newer}, whose value it sets
     */
    static Card.Result join(ResultMatch.Held newer, ResultMatch.Held older) {
        String newerAt = newer.note().valued();
        String olderAt = older.note().valued();
        boolean olderIsBase = newerAt == null || (olderAt != null && Age.of(olderAt, newerAt) == Age.NEWER);
        ResultMatch.Held base = olderIsBase ? older : newer;
        ResultMatch.Held other = olderIsBase ? newer : older;
        String wholeAt = base.note().valued();
        Text text = stored(base);
        Text rest = stored(other)
                .keeping(line -> wholeAt == null
                        || Age.of(line.issued(), wholeAt) == Age.NEWER
                        || (other.note().valued() == null && Age.of(line.issued(), wholeAt) == Age.SAME));
        if (other.note().mayBeAddendum() && rest.start().isPresent()) {
            text = Addenda.addsTo(text.value(), rest.value()) ? text.with(rest.asAddenda()) : rest;
        } else {
            text = text.with(rest);
        }
        if (text.isEmpty()) {
            return newer.note();
        }
        newer.observation().setValue(new StringType(text.value())).setDataAbsentReason(null);
        return newer.note().with(text, wholeAt);
    }

    boolean isEmpty() {
        return lines.values().stream().allMatch(line -> line.text().isEmpty());
    }

    /** OBX-1 of its first line. */
    Optional<Integer> start() {
        return lines.headMap(ADDENDA).keySet().stream().findFirst();
    }

    String value() {
        return lines.values().stream().flatMap(line -> line.text().stream()).collect(Collectors.joining("\n"));
    }

    Map<Integer, Card.Line> note() {
        return new TreeMap<>(Maps.transformValues(
                lines,
                line -> new Card.Line(
                        line.text()
                                .map(text -> StringUtils.countMatches(text, '\n') + 1)
                                .orElse(0),
                        line.issued())));
    }

    private boolean contains(Text other) {
        return !other.isEmpty() && contains(other.value());
    }

    private boolean contains(String wholeLines) {
        return ("\n" + value() + "\n").contains("\n" + wholeLines + "\n");
    }
}
