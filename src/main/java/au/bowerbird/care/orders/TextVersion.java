package au.bowerbird.care.orders;

import au.bowerbird.change.Internal;
import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What one version of a report says of a text. It is stored as JSON, so do not rename its components.
 *
 * @param issued its OBR-22, or empty
 * @param others OBX-1 of the message's other results, up to its last line
 * @param withdrawn what its lines say, if it deletes them all
 */
@Internal
public record TextVersion(
        String issued, Map<Integer, List<String>> lines, Set<Integer> others, Set<Mark> marks, String withdrawn) {
    public enum Mark {
        /** Whatever its lines are numbered. */
        WHOLE,
        CORRECTION,
        PRELIMINARY,
        ADDENDUM,
        /** See {@link Addenda}. */
        MAY_ADD,
        /** Its report came with a rendering. */
        RENDERED,
        /** The rest of it is in another message. */
        CUT_SHORT
    }

    public TextVersion {
        lines = new TreeMap<>(lines);
        others = new TreeSet<>(others);
        marks = new TreeSet<>(marks);
    }

    /** A value of another type, or none, is a whole text with no lines. */
    static TextVersion whole(String issued, Text text) {
        return new TextVersion(issued, text.lines(), Set.of(), EnumSet.of(Mark.WHOLE), "");
    }

    TextVersion asFinished() {
        return new TextVersion(issued, lines, others, Sets.difference(marks, Set.of(Mark.PRELIMINARY)), withdrawn);
    }

    TextVersion correctedBy(TextVersion correction) {
        return new TextVersion(
                issued, text().with(correction.text(), Text.Extent.LINES).lines(), others, marks, withdrawn);
    }

    /** Its OBX-1 cannot be that of a text's first line. */
    boolean startsLater() {
        int first = lines.keySet().stream().findFirst().orElse(0);
        return first > 1 && !others.contains(first - 1);
    }

    public Text text() {
        return new Text(new TreeMap<>(lines));
    }

    public boolean has(Mark mark) {
        return marks.contains(mark);
    }

    /** What its OBX-1 and OBX-11 make it, after this text. */
    Text.Extent extentAfter(Text earlier, boolean knowsItsStart) {
        if (has(Mark.WHOLE)) {
            return Text.Extent.WHOLE;
        } else if (earlier.hasAddendum(withdrawn)) {
            return Text.Extent.ADDENDUM_WITHDRAWN;
        }
        NavigableSet<Integer> body = earlier.setIds();
        NavigableSet<Integer> own = new TreeSet<>(lines.keySet());
        boolean mayBeFirst = !startsLater();
        if (has(Mark.ADDENDUM)) {
            boolean hasNoPlace = body.isEmpty() ? mayBeFirst : own.first() <= body.last();
            return hasNoPlace ? Text.Extent.ADDENDUM : Text.Extent.LINES;
        }
        // A line that is left out is gone only if another result has taken its number.
        boolean leavesOutTheStart = !body.isEmpty() && own.first() > body.first() && !others.contains(body.first());
        boolean skips = (knowsItsStart && !body.isEmpty())
                ? body.subSet(own.first(), own.last()).stream()
                        .anyMatch(setId -> !own.contains(setId) && !others.contains(setId))
                : !mayBeFirst || own.last() - own.first() >= own.size();
        return leavesOutTheStart || (skips && has(Mark.CORRECTION)) ? Text.Extent.LINES : Text.Extent.WHOLE;
    }

    /** No earlier version could make it a part: its message has every OBX-1 up to its last. */
    boolean standsAlone() {
        return has(Mark.WHOLE)
                || (!has(Mark.ADDENDUM)
                        && !has(Mark.MAY_ADD)
                        && !has(Mark.CUT_SHORT)
                        && withdrawn.isEmpty()
                        && lines.size() + others.size() >= Collections.max(lines.keySet()));
    }

    /** It is that version again, or all of what a DSC cut short. */
    boolean repeats(TextVersion other) {
        return equals(other)
                || (other.has(Mark.CUT_SHORT) && issued.equals(other.issued) && text().startsWith(other.text()));
    }
}
