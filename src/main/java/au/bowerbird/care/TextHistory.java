package au.bowerbird.care;

import au.bowerbird.care.TextVersion.Mark;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;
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
record TextHistory(
        List<TextVersion> versions,
        Text text,
        boolean knowsItsStart,
        @Nullable String wholeAt,
        @Nullable String restatedAt) {
    private static final TextHistory NONE = new TextHistory(List.of(), Text.NONE, false, null, null);
    /** Past this, the oldest are taken together as one. */
    private static final int MOST_VERSIONS = 50;

    /** A text whose versions were not noted, or that another writer has edited, starts again from what is stored. */
    static TextHistory of(ResultMatch.Held held) {
        Card.Result note = held.note();
        boolean isWithdrawn = held.observation().getStatus() == ObservationStatus.ENTEREDINERROR;
        String value =
                held.observation().getValue() instanceof StringType text && text.hasValue() ? text.getValue() : "";
        TextHistory history = read(note.versions());
        if (note.versions().isEmpty() && note.valued() != null) {
            history = NONE.then(TextVersion.whole(note.valued(), Text.stored(held)));
        } else if (!history.text.value().equals(value) && !isWithdrawn) {
            history = NONE.then(TextVersion.whole(note.issued(), Text.stored(held)));
        }
        return isWithdrawn && !history.text.isEmpty()
                ? history.then(TextVersion.whole(note.issued(), Text.NONE))
                : history;
    }

    static TextHistory read(List<TextVersion> versions) {
        TextHistory history = NONE;
        for (TextVersion version : versions) {
            history = history.then(version);
        }
        return history;
    }

    /** With this as its newest version. */
    TextHistory then(TextVersion version) {
        Text.Extent extent = extentOf(version);
        boolean isWhole = extent == Text.Extent.WHOLE;
        boolean restates = isWhole && version.has(Mark.MAY_ADD) && wholeAt != null && !mayOnlyAdd(version);
        List<TextVersion> kept = new ArrayList<>(isWhole && version.standsAlone() ? List.of() : versions);
        kept.add(version);
        return new TextHistory(
                kept,
                text.with(version.text(), extent),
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

    /** All but a last version that this one repeats. */
    TextHistory beforeNewest(TextVersion version) {
        return !versions.isEmpty() && version.repeats(Iterables.getLast(versions))
                ? read(versions.subList(0, versions.size() - 1))
                : this;
    }

    TextHistory beforeLate(TextVersion version) {
        return read(versions.subList(0, placeOf(version)));
    }

    /** With a late version in its place, which is before any of its own age. */
    TextHistory withLate(TextVersion version) {
        if (versions.contains(version)) {
            return this;
        }
        List<TextVersion> all = new ArrayList<>(versions);
        all.removeIf(version::repeats);
        all.add(placeOf(version), version);
        return read(all);
    }

    /** With the versions of another copy, whose report is no newer. */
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
    List<TextVersion> note() {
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
