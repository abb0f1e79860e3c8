package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.ResultFacts;
import com.google.common.collect.Iterables;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/** One version of one result onto the stored one. Its status, its value and each line of a text keep their newest word. */
final class Revision {
    static final Set<ObservationStatus> UNFINISHED =
            Set.of(ObservationStatus.REGISTERED, ObservationStatus.PRELIMINARY);

    private static final Set<ObservationStatus> CALLED_OFF =
            EnumSet.of(ObservationStatus.CANCELLED, ObservationStatus.ENTEREDINERROR);

    /** Among the disowned values: whatever a correction replaced, when it came before its original. */
    private static final String UNSEEN = "unseen";

    private final Care.Order order;
    private final Care.Result result;
    private final Observation stored;
    private final Observation sent;
    private final Card.Result note;
    private final String issued;
    private final Text before;
    private final Text.Extent extent;
    /** Its text is not marked as an addendum, but may be one. */
    private final boolean mayAdd;
    /** A newer text that might have been an addendum has restated this one. */
    private final boolean wasRestated;

    Revision(Care.Order order, Care.Result result, ResultMatch.Held held) {
        this.order = order;
        this.result = result;
        this.stored = held.observation();
        this.sent = Values.completed(result, stored);
        this.note = held.note();
        this.issued = Age.text(order.facts().issued());
        String text = sent.getValue() instanceof StringType value
                        && !result.facts().lines().isEmpty()
                ? value.getValue()
                : "";
        boolean isAmended = sent.getStatus() == ObservationStatus.AMENDED
                || (isCutShort() && order.facts().amends());
        this.mayAdd = !text.isEmpty()
                && !result.facts().appends()
                && !CALLED_OFF.contains(sent.getStatus())
                && Addenda.mayBeOne(text, isAmended);

        boolean isOlder = Age.of(issued, note.issued()) == Age.OLDER;
        boolean isWithdrawn = stored.getStatus() == ObservationStatus.ENTEREDINERROR
                && !isOlder
                && !text.isEmpty()
                && !CALLED_OFF.contains(sent.getStatus());
        Text known = isWithdrawn ? Text.stored(held).withdrawn() : Text.stored(held);
        int first = text.isEmpty() ? -1 : Collections.min(result.facts().lines().keySet());
        int start = known.start().orElse(Integer.MAX_VALUE);
        boolean mayPrecede = note.mayBeAddendum()
                && start <= first
                && Age.of(issued, known.lines().firstEntry().getValue().issued()) == Age.OLDER;
        this.wasRestated = mayPrecede
                && !result.facts().appends()
                && !(first > start ? Addenda.addsToPart(text, known.value()) : Addenda.addsTo(text, known.value()));
        this.before = mayPrecede && !wasRestated ? known.asAddenda() : known;
        Text.Extent numbered = before.extentOf(result, order, note.valued() != null);
        boolean isOnlyPart = note.valued() == null && !note.mayBeAddendum();
        boolean adds = mayAdd
                && numbered == Text.Extent.WHOLE
                && !CALLED_OFF.contains(stored.getStatus())
                && !(isOlder && before.start().isEmpty())
                && (isOnlyPart ? Addenda.addsToPart(before.value(), text) : Addenda.addsTo(before.value(), text));
        this.extent = adds ? Text.Extent.ADDENDUM : numbered;
    }

    /**
     * With no newer time, a preliminary never replaces a final, and only a correction brings back a disowned value.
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

    /** It may be an addendum, and no whole text is known that it restates. */
    boolean mayOnlyAdd() {
        return mayAdd && (extent != Text.Extent.WHOLE || note.valued() == null || before.isEmpty());
    }

    boolean wasRestated() {
        return wasRestated;
    }

    boolean isUnmarkedAddendum() {
        return mayAdd && extent == Text.Extent.ADDENDUM;
    }

    /** One OBX may be a whole text, or only its first line. */
    boolean leavesLinesInDoubt() {
        return order.supersedes()
                && extent == Text.Extent.WHOLE
                && result.facts().lines().size() == 1
                && before.lines().size() > 1;
    }

    boolean changesAFinishedValue() {
        return !UNFINISHED.contains(stored.getStatus())
                && Values.has(sent)
                && !Values.digest(sent).equals(Values.digest(stored));
    }

    /** Applies the newest version, and gives the result's new note. */
    Card.Result replace() {
        Text text = withSentLines();
        if (!text.isEmpty() && extent != Text.Extent.WHOLE) {
            sent.setValue(new StringType(text.value())).setDataAbsentReason(null);
            if (sent.getStatus() == ObservationStatus.ENTEREDINERROR) {
                sent.setStatus(ObservationStatus.CORRECTED);
            }
        }
        Set<String> disowned = new TreeSet<>(note.disowned());
        if (order.supersedes()
                || (extent != Text.Extent.WHOLE && stored.hasStatus() && !UNFINISHED.contains(stored.getStatus()))
                || (sent.getStatus() != ObservationStatus.FINAL && !UNFINISHED.contains(sent.getStatus()))) {
            boolean hadOriginal = stored.hasStatus() && !UNFINISHED.contains(stored.getStatus());
            disowned.add(order.supersedes() && !hadOriginal ? UNSEEN : Values.digest(stored));
        }
        boolean withdraws = sent.getStatus() == ObservationStatus.ENTEREDINERROR;
        boolean keepsValue = stored.hasStatus() && (withdraws || (result.keepsValue() && Values.has(stored)));
        if (keepsValue) {
            stored.setStatus(sent.getStatus() == ObservationStatus.REGISTERED ? stored.getStatus() : sent.getStatus());
            stored.setNote(sent.hasNote() ? sent.getNote() : stored.getNote());
        } else {
            Values.replace(stored, sent, result.part().cleared());
        }
        if (!withdraws) {
            disowned.remove(Values.digest(stored));
        }
        String time = issued.isEmpty() ? note.issued() : issued;
        return noted(
                time,
                givesWholeValue() ? time : note.valued(),
                keepsValue && !before.isEmpty() && extent != Text.Extent.LINES ? before : text,
                disowned);
    }

    /** An older version still gives what no newer one has: the value under a bare status, or the lines around a correction. */
    Optional<Card.Result> underlie() {
        boolean isNews = note.valued() == null
                || (Age.of(issued, note.valued()) == Age.NEWER && Age.of(issued, note.issued()) == Age.OLDER);
        boolean isText = !result.facts().lines().isEmpty();
        if (!isNews
                || wasRestated
                || result.keepsValue()
                || (sent.getStatus() == ObservationStatus.ENTEREDINERROR
                        && extent == Text.Extent.WHOLE
                        && (!isText || before.isEmpty()))
                || (isText && note.valued() == null && extent == Text.Extent.WHOLE && startsWhereStoredDoes())) {
            return Optional.empty();
        }
        Text text =
                before.with(result.facts().lines(), issued, extent, line -> Age.of(issued, line.issued()) != Age.NEWER);
        ObservationStatus status = stored.getStatus();
        if (isText && !before.lines().isEmpty()) {
            // It was entered in error if all that we knew of it was a deleted line.
            boolean revives = status == ObservationStatus.ENTEREDINERROR && before.isEmpty() && !text.isEmpty();
            stored.setValue(text.isEmpty() ? stored.getValue() : new StringType(text.value()))
                    .setStatus(revives ? ObservationStatus.CORRECTED : status);
        } else {
            Values.replace(stored, sent.setStatus(status), result.part().cleared());
        }
        return Optional.of(noted(
                note.issued(), givesWholeValue() && !isCutShort() ? issued : note.valued(), text, note.disowned()));
    }

    /** Then the newer version was the whole text after all, under its old numbers. */
    private boolean startsWhereStoredDoes() {
        int first = Collections.min(result.facts().lines().keySet());
        return first > 1 && before.start().equals(Optional.of(first));
    }

    /** A text that is only preliminary because the rest of it is in the next message. */
    private boolean isCutShort() {
        return order.facts().cutFrom() != null
                && !result.facts().lines().isEmpty()
                && sent.getStatus() == ObservationStatus.PRELIMINARY
                && result.equals(Iterables.getLast(order.results()));
    }

    /** Not the first part of the stored text again, nor of one that may since have been corrected. */
    private boolean startsANewText() {
        return isCutShort()
                && (order.supersedes() || note.disowned().isEmpty() || extent != Text.Extent.WHOLE)
                && !(before.value() + "\n").startsWith(withSentLines().value() + "\n");
    }

    private Text withSentLines() {
        return before.with(result.facts().lines(), issued, extent, line -> false);
    }

    private boolean givesWholeValue() {
        return extent == Text.Extent.WHOLE
                && !mayOnlyAdd()
                && (!result.keepsValue() || sent.getStatus() == ObservationStatus.ENTEREDINERROR);
    }

    private boolean isDisowned() {
        String digest = Values.digest(sent);
        return Values.has(sent)
                && (note.disowned().contains(digest)
                        || (note.disowned().contains(UNSEEN) && !digest.equals(Values.digest(stored))));
    }

    private Card.Result noted(String time, @Nullable String valued, Text text, Set<String> disowned) {
        String setId = result.setId().matches("\\d{1,9}") ? result.setId() : "0";
        stored.getCode().setId("bb.obx." + text.start().map(String::valueOf).orElse(setId));
        ResultFacts facts = result.facts();
        return new Card.Result(
                time,
                valued,
                facts.timed() || note.timed(),
                facts.subId(),
                note.isOrganism() ? note.culture() : facts.culture(),
                text.note(),
                disowned,
                extent == Text.Extent.WHOLE ? mayOnlyAdd() : note.mayBeAddendum());
    }
}
