package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.orders.TextVersion.Mark;
import au.bowerbird.change.Care;
import au.bowerbird.change.ResultFacts;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.lang3.math.NumberUtils;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;

/** Applies one version of one result to the stored one. Its status and its value each keep their newest word. */
final class Revision {
    static final Set<ObservationStatus> UNFINISHED =
            EnumSet.of(ObservationStatus.REGISTERED, ObservationStatus.PRELIMINARY);

    static final Set<ObservationStatus> CALLED_OFF =
            EnumSet.of(ObservationStatus.CANCELLED, ObservationStatus.ENTEREDINERROR);

    /** Among the disowned values: whatever a correction replaced, when it came before its original. */
    private static final String UNSEEN = "unseen";

    /** What it leaves of the versions before it, from most to least. */
    enum Reach {
        MAY_ONLY_ADD,
        /** It might have been an addendum, but restates the text that it follows. */
        RESTATES,
        WHOLE
    }

    private final Care.Order order;
    private final Care.Result result;
    private final ResultMatch.Held held;
    private final Observation stored;
    private final Observation sent;
    private final Card.Result note;
    private final String issued;
    private final TextHistory known;
    private final TextVersion version;
    /** The versions that come before this one. */
    private final TextHistory earlier;

    private final Text.Extent extent;

    Revision(Care.Order order, Care.Result result, ResultMatch.Held held) {
        this.order = order;
        this.result = result;
        this.held = held;
        this.stored = held.observation();
        this.sent = ObservationValues.completed(order, result, stored);
        this.note = held.note();
        this.issued = Age.text(order.facts().issued());
        this.known = TextHistory.of(held);
        this.version = version();
        boolean isOlder = Age.of(issued, note.issued()) == Age.OLDER;
        this.earlier = isOlder ? known.beforeLate(version) : known.beforeNewest(version);
        this.extent = earlier.extentOf(version);
    }

    private TextVersion version() {
        String time = issued.isEmpty() ? note.issued() : issued;
        NavigableMap<Integer, List<String>> lines = new TreeMap<>(Maps.transformValues(
                result.facts().lines(), line -> line.map(Text::split).orElse(List.of())));
        if (lines.isEmpty()) {
            return TextVersion.whole(time, Text.NONE);
        }
        Text text = new Text(lines);
        boolean isAmended = sent.getStatus() == ObservationStatus.AMENDED
                || (isCutShort() && order.facts().amends());
        boolean mayAdd = !text.isEmpty() && !result.facts().appends() && Addenda.mayBeOne(text.value(), isAmended);

        Map<Mark, Boolean> marks = Map.of(
                Mark.CORRECTION,
                order.supersedes(),
                Mark.PRELIMINARY,
                sent.getStatus() == ObservationStatus.PRELIMINARY && !isCutShort(),
                Mark.ADDENDUM,
                result.facts().appends(),
                Mark.MAY_ADD,
                mayAdd,
                Mark.RENDERED,
                ((DiagnosticReport) order.part().resource()).hasPresentedForm(),
                Mark.CUT_SHORT,
                isCutShort());
        Set<Integer> others = order.facts().setIds().stream()
                .map(NumberUtils::toInt)
                .filter(setId -> setId > 0 && setId < lines.lastKey() && !lines.containsKey(setId))
                .collect(Collectors.toSet());
        String withdrawn =
                text.isEmpty() && sent.getValue() instanceof StringType said && said.hasValue() ? said.getValue() : "";
        return new TextVersion(
                time,
                lines,
                others,
                Maps.filterValues(marks, Boolean::booleanValue).keySet(),
                withdrawn);
    }

    /**
     * Unless it has a newer time, a preliminary result never replaces a final one, and only a correction brings back a
     * disowned value.
     *
     * @param isOlder the report has a newer version
     */
    boolean isStale(boolean isOlder, boolean isOvertaken) {
        return switch (Age.of(issued, note.issued()).unless(isOvertaken)) {
            case OLDER -> true;
            case NEWER -> isOlder && UNFINISHED.contains(sent.getStatus());
            case SAME -> sent.getStatus() == ObservationStatus.PRELIMINARY
                    ? isOlder || !(UNFINISHED.contains(stored.getStatus()) || startsANewText())
                    : sent.getStatus() == ObservationStatus.FINAL && !order.supersedes() && isDisowned();
        };
    }

    /** It gives a text again after the stored one was withdrawn, and not the same one. */
    boolean reissues() {
        return known.text().isEmpty()
                && !version.text().isEmpty()
                && !note.disowned().isEmpty()
                && !isStale(false, false);
    }

    Reach reach() {
        return !version.has(Mark.MAY_ADD)
                ? Reach.WHOLE
                : earlier.mayOnlyAdd(version) ? Reach.MAY_ONLY_ADD : Reach.RESTATES;
    }

    boolean isUnmarkedAddendum() {
        return version.has(Mark.MAY_ADD) && extent == Text.Extent.ADDENDUM;
    }

    /** One OBX may be a whole text, or only its first line. */
    boolean leavesLinesInDoubt() {
        return order.supersedes()
                && extent == Text.Extent.WHOLE
                && result.facts().lines().size() == 1
                && earlier.text().lines().size() > 1;
    }

    /** It gives only some lines of a text that was called off. */
    boolean bringsBackOnlyAPart() {
        return held.text().isPresent()
                && CALLED_OFF.contains(held.observation().getStatus())
                && !version.text().isEmpty()
                && (version.has(Mark.ADDENDUM) || version.startsLater());
    }

    boolean changesAFinishedValue() {
        return !UNFINISHED.contains(stored.getStatus())
                && ObservationValues.has(sent)
                && !ObservationValues.digest(sent).equals(ObservationValues.digest(stored));
    }

    /** Applies the newest version, and gives the result's new note. */
    Card.Result replace() {
        TextHistory all =
                givesOnlyAStatus() ? known : known.awaits(version) ? known.withLate(version) : earlier.then(version);
        Text text = all.text();
        if (!text.isEmpty() && !givesOnlyAStatus() && !text.equals(version.text())) {
            sent.setValue(new StringType(text.value())).setDataAbsentReason(null);
            if (sent.getStatus() == ObservationStatus.ENTEREDINERROR) {
                sent.setStatus(ObservationStatus.CORRECTED);
            }
        }
        Set<String> disowned = new TreeSet<>(note.disowned());
        boolean hadOriginal = stored.hasStatus() && !UNFINISHED.contains(stored.getStatus());
        if (order.supersedes()
                || (extent != Text.Extent.WHOLE && hadOriginal)
                || (sent.getStatus() != ObservationStatus.FINAL && !UNFINISHED.contains(sent.getStatus()))) {
            if (hadOriginal || sent.getStatus() != ObservationStatus.CANCELLED) {
                disowned.add(order.supersedes() && !hadOriginal ? UNSEEN : ObservationValues.digest(stored));
            }
        }
        boolean withdraws = sent.getStatus() == ObservationStatus.ENTEREDINERROR;
        boolean keepsValue = stored.hasStatus() && (withdraws || (givesOnlyAStatus() && ObservationValues.has(stored)));
        if (keepsValue) {
            stored.setStatus(sent.getStatus() == ObservationStatus.REGISTERED ? stored.getStatus() : sent.getStatus());
            stored.setNote(sent.hasNote() ? sent.getNote() : stored.getNote());
        } else {
            ObservationValues.replace(stored, sent, result.part().cleared());
        }
        if (!withdraws) {
            disowned.remove(ObservationValues.digest(stored));
        }
        return noted(version.issued(), all, disowned);
    }

    /** An older version still gives what no newer one has: the value under a bare status, or the lines around a correction. */
    Optional<Card.Result> underlie() {
        boolean isNews = known.wholeAt() == null || Age.of(issued, note.issued()) == Age.OLDER;
        TextHistory all = isNews && !givesOnlyAStatus() && !(held.isVacant() && version.has(Mark.PRELIMINARY))
                ? known.withLate(version)
                : known;
        if (all.versions().equals(known.versions())) {
            return Optional.empty();
        }
        ObservationStatus status = held.isVacant() ? sent.getStatus() : stored.getStatus();
        if (extent == Text.Extent.WHOLE && version.equals(Iterables.getLast(all.versions()))) {
            if (sent.getStatus() != ObservationStatus.ENTEREDINERROR) {
                ObservationValues.replace(
                        stored, sent.setStatus(status), result.part().cleared());
            }
        } else if (!all.text().isEmpty()) {
            // It was entered in error if all that we knew of it was a deleted line.
            stored.setValue(new StringType(all.text().value()))
                    .setDataAbsentReason(null)
                    .setStatus(status == ObservationStatus.ENTEREDINERROR ? ObservationStatus.CORRECTED : status);
        } else if (!known.text().isEmpty()) {
            stored.setStatus(ObservationStatus.ENTEREDINERROR);
        }
        return Optional.of(noted(note.issued(), all, note.disowned()));
    }

    private boolean givesOnlyAStatus() {
        return result.keepsValue() && version.lines().isEmpty() && sent.getStatus() != ObservationStatus.ENTEREDINERROR;
    }

    /** A text that is only preliminary because the rest of it is in the next message. */
    private boolean isCutShort() {
        return order.facts().cutFrom() != null
                && !result.facts().lines().isEmpty()
                && sent.getStatus() == ObservationStatus.PRELIMINARY
                && result.equals(Iterables.getLast(order.results()));
    }

    /**
     * Whether this starts a new text. It does not if it repeats the first part of the stored text, or of one that may
     * since have been corrected.
     */
    private boolean startsANewText() {
        return isCutShort()
                && (order.supersedes() || note.disowned().isEmpty() || extent != Text.Extent.WHOLE)
                && !known.text().contains(version.text());
    }

    private boolean isDisowned() {
        String digest = ObservationValues.digest(sent);
        return ObservationValues.has(sent)
                && (note.disowned().contains(digest)
                        || (note.disowned().contains(UNSEEN) && !digest.equals(ObservationValues.digest(stored))));
    }

    private Card.Result noted(String time, TextHistory all, Set<String> disowned) {
        String setId = result.setId().matches("\\d{1,9}") ? result.setId() : "0";
        stored.getCode()
                .setId("bb.obx." + all.text().start().map(String::valueOf).orElse(setId));
        ResultFacts facts = result.facts();
        return new Card.Result(
                time,
                all.wholeAt(),
                facts.timed() || note.timed(),
                facts.subId(),
                note.isOrganism() ? note.culture() : facts.culture(),
                all.text().note(),
                all.note(),
                disowned);
    }
}
