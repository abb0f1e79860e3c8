package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.orders.TextVersion.Mark;
import au.bowerbird.change.Internal;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.jspecify.annotations.Nullable;

/**
 * A text's versions in their own order, and what they come to. A late one takes its place and they are read again, so
 * the order of arrival does not count.
 *
 * @param versions from the last that stands alone
 * @param knowsItsStart the text grew from a version that had a first line
 * @param wholeAt OBR-22 of the last version that was surely whole
 * @param restatedAt OBR-22 of the last that might have been an addendum, but outdates the renderings before it
 */
@Internal
public record TextHistory(
        List<TextVersion> versions,
        Text text,
        boolean knowsItsStart,
        @Nullable String wholeAt,
        @Nullable String restatedAt) {
    private static final TextHistory NONE = new TextHistory(List.of(), Text.NONE, false, null, null);
    /** Beyond this many versions, the oldest are taken together as one. */
    private static final int MOST_VERSIONS = 50;

    /** A text whose versions were not noted, or that another writer has edited, starts again from what is stored. */
    static TextHistory of(ResultMatch.Held held) {
        Card.Result note = held.note();
        boolean isWithdrawn = Revision.CALLED_OFF.contains(held.observation().getStatus());
        String value = held.text().orElse("");
        // A bare status may have made a preliminary text final.
        boolean isFinished = held.observation().hasStatus()
                && !isWithdrawn
                && !Revision.UNFINISHED.contains(held.observation().getStatus());
        TextHistory history =
                read(isFinished ? Lists.transform(note.versions(), TextVersion::asFinished) : note.versions());
        if (isWithdrawn && history.isOnlyPreliminaryParts()) {
            return NONE; // dropped by a final report, which says nothing of the text that they add to
        }
        if (note.versions().isEmpty() && note.valued() != null) {
            history = asStored(held, note.valued());
        } else if (!history.text.value().equals(value) && !isWithdrawn) {
            history = asStored(held, note.issued());
        }
        return isWithdrawn && !history.text.isEmpty()
                ? history.then(TextVersion.whole(note.issued(), Text.NONE))
                : history;
    }

    private static TextHistory asStored(ResultMatch.Held held, String issued) {
        Set<Mark> marks = held.observation().getStatus() == ObservationStatus.PRELIMINARY
                ? Set.of(Mark.WHOLE, Mark.PRELIMINARY)
                : Set.of(Mark.WHOLE);
        return NONE.then(new TextVersion(issued, Text.stored(held).lines(), Set.of(), marks, ""));
    }

    static TextHistory read(List<TextVersion> versions) {
        TextHistory history = NONE;
        for (TextVersion version : versions) {
            history = history.then(version);
        }
        return history;
    }

    /** Returns the history with this as its newest version. */
    TextHistory then(TextVersion version) {
        if (version.has(Mark.ADDENDUM) && versions.contains(version)) {
            return this;
        }
        TextHistory earlier = under(version);
        return earlier.withAddendumCorrected(version).orElseGet(() -> earlier.followedBy(version));
    }

    /** Drops the preliminary versions from the end of the history, if they only changed or added to a finished text. */
    TextHistory finished() {
        int end = versions.size();
        while (end > 0 && versions.get(end - 1).has(Mark.PRELIMINARY)) {
            end--;
        }
        TextHistory rest = end == versions.size() ? NONE : read(versions.subList(0, end));
        return rest.text.isEmpty() ? this : rest;
    }

    boolean isOnlyPreliminaryParts() {
        return !versions.isEmpty()
                && versions.stream().allMatch(version -> version.has(Mark.PRELIMINARY) && !version.standsAlone());
    }

    /** A final report drops what was preliminary. */
    private TextHistory under(TextVersion next) {
        if (next.has(Mark.PRELIMINARY) || next.has(Mark.CUT_SHORT)) {
            return this;
        }
        boolean leavesAllOut = (next.has(Mark.ADDENDUM) || next.has(Mark.MAY_ADD))
                && versions.stream().allMatch(version -> version.has(Mark.PRELIMINARY));
        return leavesAllOut ? NONE : finished();
    }

    /** An addendum whose OBX-1 was taken stands at the end, where a correction of that number must find it. */
    private Optional<TextHistory> withAddendumCorrected(TextVersion correction) {
        int last = versions.size() - 1;
        while (last >= 0
                && Collections.disjoint(
                        versions.get(last).lines().keySet(), correction.lines().keySet())) {
            last--;
        }
        TextVersion addendum = last < 0 ? null : versions.get(last);
        if (addendum == null
                || !addendum.has(Mark.ADDENDUM)
                || !addendum.startsLater()
                || !correction.has(Mark.CORRECTION)
                || extentOf(correction) != Text.Extent.LINES
                || !text.hasAddendum(addendum.text().value())
                || !addendum.lines().keySet().containsAll(correction.lines().keySet())) {
            return Optional.empty();
        }
        List<TextVersion> all = new ArrayList<>(versions);
        all.set(last, addendum.correctedBy(correction));
        return Optional.of(read(all));
    }

    private TextHistory followedBy(TextVersion version) {
        Text.Extent extent = extentOf(version);
        boolean isWhole = extent == Text.Extent.WHOLE;
        boolean restates = isWhole && version.has(Mark.MAY_ADD) && wholeAt != null && !mayOnlyAdd(version);
        List<TextVersion> kept = new ArrayList<>(isWhole && version.standsAlone() ? List.of() : versions);
        kept.add(version);
        return new TextHistory(
                kept,
                extent == Text.Extent.ADDENDUM_WITHDRAWN
                        ? text.withoutAddendum(version.withdrawn())
                        : text.with(version.text(), extent),
                isWhole ? !version.text().isEmpty() : knowsItsStart,
                restates || (isWhole && !version.has(Mark.MAY_ADD)) ? version.issued() : wholeAt,
                restates && (version.has(Mark.RENDERED) || version.has(Mark.CORRECTION))
                        ? version.issued()
                        : restatedAt);
    }

    Text.Extent extentOf(TextVersion next) {
        Text.Extent numbered = next.extentAfter(text, knowsItsStart);
        if (numbered != Text.Extent.WHOLE || !next.has(Mark.MAY_ADD)) {
            return numbered;
        }
        String sent = next.text().value();
        boolean adds = knowsItsStart ? Addenda.addsTo(text.value(), sent) : Addenda.addsToPart(text.value(), sent);
        return adds ? Text.Extent.ADDENDUM : Text.Extent.WHOLE;
    }

    /** It may be an addendum, and no text is known that it restates. */
    boolean mayOnlyAdd(TextVersion next) {
        return next.has(Mark.MAY_ADD) && (extentOf(next) != Text.Extent.WHOLE || !knowsItsStart || text.isEmpty());
    }

    /** Returns the history without its last version, if this version repeats that one. */
    TextHistory beforeNewest(TextVersion version) {
        boolean repeats = !versions.isEmpty() && version.repeats(versions.get(versions.size() - 1));
        return (repeats ? read(versions.subList(0, versions.size() - 1)) : this).under(version);
    }

    TextHistory beforeLate(TextVersion version) {
        return read(versions.subList(0, placeOf(version))).under(version);
    }

    /** Though it is no older, it is the text that these only add to. */
    boolean awaits(TextVersion version) {
        return wholeAt == null
                && !text.isEmpty()
                && version.standsAlone()
                && !version.has(Mark.CORRECTION)
                && !version.text().isEmpty()
                && versions.stream()
                        .allMatch(
                                own -> Age.of(own.issued(), version.issued()) == Age.SAME && !own.has(Mark.PRELIMINARY))
                && withLate(version).text.startsWith(version.text());
    }

    /** Puts a late version in its place, which is before any version of the same age. */
    TextHistory withLate(TextVersion version) {
        if (versions.contains(version)) {
            return this;
        }
        List<TextVersion> all = new ArrayList<>(versions);
        all.removeIf(version::repeats);
        all.add(placeOf(version), version);
        return read(all);
    }

    /** Adds the versions of another copy, whose report is no newer. */
    TextHistory join(TextHistory older) {
        // Of one age, what only adds to a text follows the copy that has all of it.
        boolean swaps = wholeAt != null && older.wholeAt == null;
        TextHistory joined = swaps ? older : this;
        for (TextVersion version : Lists.reverse(swaps ? versions : older.versions)) {
            joined = joined.withLate(version);
        }
        return joined;
    }

    /** What the ledger needs to read it again: nothing, when the stored text is the only version that counts. */
    public List<TextVersion> note() {
        if (versions.size() > MOST_VERSIONS) {
            List<TextVersion> kept =
                    new ArrayList<>(versions.subList(versions.size() - MOST_VERSIONS, versions.size()));
            Text start = read(versions.subList(0, versions.size() - MOST_VERSIONS + 1)).text;
            kept.set(0, TextVersion.whole(kept.get(0).issued(), start));
            return kept;
        }
        return versions.size() == 1 && versions.get(0).standsAlone() ? List.of() : versions;
    }

    private int placeOf(TextVersion late) {
        return (int) versions.stream()
                .takeWhile(version -> Age.of(version.issued(), late.issued()) == Age.OLDER)
                .count();
    }
}
