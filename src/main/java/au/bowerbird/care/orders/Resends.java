package au.bowerbird.care.orders;

import static au.bowerbird.care.orders.Reports.CALLED_OFF;
import static au.bowerbird.care.orders.Reports.statusOf;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DiagnosticReport;

/**
 * A report's versions, sent again in their first order. Once one is known for a repeat, those that
 * follow it are left alone. But one may pass for news and take the report back, and the rest must then apply again too.
 */
final class Resends {
    // The names of this class's entries on the card. A version is known there by its digest.

    /** The versions that have come. */
    private static final String HEARD = "heard";
    /** The versions that had come when something was last called off. That thing's name follows this prefix. */
    private static final String HEARD_BEFORE = "heard before ";
    /** The version that last moved OBR-22 on. */
    private static final String LATEST = "latest";
    /** The versions that were not applied, and each pair of a version and a value of its own that stayed disowned. */
    private static final String REFUSED = "refused";
    /** The versions that would come next if the sender is repeating itself. */
    private static final String AWAITED = "awaited";
    /** This mark is present once one of the repeats has been applied. */
    private static final String WENT_BACK = "went back";

    /** The places of the records that were left alone, so that a replay does the same. */
    private static final String SKIPPED = "skipped";

    /** The last version that was left alone, if it was a cancellation, since a sender may send it twice running. */
    private static final String JUST_SKIPPED = "just skipped";

    private static final String WHOLE_REPORT = "the report";
    private static final String RENDERINGS = "the renderings";
    private static final int MOST_VERSIONS = 50;

    private final Card card;
    private final Care.Order order;
    private final String digest;
    private final DiagnosticReport stored;
    private final boolean wasRendered;
    private final boolean isInTurn;
    private final String issued;
    private final String issuedBefore;

    /** @param isInTurn no later record has been applied to the report */
    Resends(Register.Filed<DiagnosticReport> filed, Care.Order order, boolean isInTurn) {
        this.card = filed.card();
        this.stored = filed.resource();
        this.wasRendered = stored.hasPresentedForm();
        this.order = order;
        this.digest = digestOf(order);
        this.isInTurn = isInTurn;
        this.issued = Age.text(order.facts().issued());
        this.issuedBefore = card.state(Reports.ISSUED);
    }

    /** Whether to leave the report alone, which it notes. */
    boolean skips(long place) {
        if (read(SKIPPED).contains(Long.toString(place))) {
            return true;
        } else if (isInTurn && digest.equals(card.state(JUST_SKIPPED))) {
            append(SKIPPED, Long.toString(place));
            return true;
        }
        boolean skips = isInTurn && stored.hasStatus() && (isAwaited() ? !appliesAgain() : isOutdated() || revives());
        if (skips) {
            note(false);
            append(SKIPPED, Long.toString(place));
            write(JUST_SKIPPED, callsOff() && card.state().containsKey(AWAITED) ? List.of(digest) : List.of());
        }
        return skips;
    }

    /**
     * Whether an awaited repeat is applied again. One that calls something off may be news. It is not news if a later
     * OBR-22 has outlived it. Nor is a cancellation that an unfinished report has outlived once, since that report's
     * preliminary results could not come back from it.
     */
    private boolean appliesAgain() {
        boolean wasOutlived = !digest.equals(Iterables.getLast(read(AWAITED)));
        if (wasOutlived && CALLED_OFF.contains(statusOf(order)) && Reports.UNFINISHED.contains(stored.getStatus())) {
            return false;
        }
        return card.state().containsKey(WENT_BACK)
                || (callsOff()
                        && !CALLED_OFF.contains(stored.getStatus())
                        && read(AWAITED).indexOf(card.state(LATEST)) <= 0);
    }

    /** Whether it came before OBR-22 last moved on. With no time of its own, what calls something off may be news. */
    private boolean isOutdated() {
        int place = read(HEARD).lastIndexOf(digest);
        return place >= 0
                && (Age.of(issued, issuedBefore) == Age.OLDER
                        || (!callsOff() && place < read(HEARD).lastIndexOf(card.state(LATEST))));
    }

    /** Whether it came before the report or one of its results was called off, and would bring that back. */
    private boolean revives() {
        Stream<String> given = Stream.concat(
                Renderings.sentBy(order).isEmpty() ? Stream.of(WHOLE_REPORT) : Stream.of(WHOLE_REPORT, RENDERINGS),
                resultsOf(order).filter(result -> !isCalledOff(result)).map(Resends::nameOf));
        return !CALLED_OFF.contains(statusOf(order))
                && given.anyMatch(name -> read(HEARD_BEFORE + name).contains(digest));
    }

    /** Whether it was news when it first came, and must be again because a repeat has undone it. */
    boolean isNewsAgain() {
        return followsAStepBack() && !read(REFUSED).contains(digest);
    }

    private boolean followsAStepBack() {
        return isInTurn && isAwaited() && card.state().containsKey(WENT_BACK);
    }

    /** Call this before the version is applied. */
    void prepare() {
        if (followsAStepBack()) {
            Set<String> values = values().filter(value -> !read(REFUSED).contains(digest + value))
                    .collect(Collectors.toSet());
            card.results().replaceAll((name, note) -> note.owning(values));
            card.renderings().replaceAll((name, note) -> note.owning(values));
        }
    }

    void note(boolean wasApplied) {
        if (!isInTurn) {
            return;
        } else if (wasApplied) {
            List<String> earlier =
                    read(HEARD).stream().filter(other -> !other.equals(digest)).toList();
            calledOff().forEach(name -> write(HEARD_BEFORE + name, earlier));
            if (wasRendered && !stored.hasPresentedForm()) {
                write(HEARD_BEFORE + RENDERINGS, earlier);
            }
        }
        if (!card.state(Reports.ISSUED).equals(issuedBefore)) {
            card.state().put(LATEST, digest);
        }
        card.state().remove(JUST_SKIPPED);
        List<String> heard = read(HEARD);
        boolean repeatsTheLast = !heard.isEmpty() && heard.lastIndexOf(digest) == heard.size() - 1;
        int start = heard.indexOf(digest);
        if (isAwaited()) {
            List<String> awaited = read(AWAITED);
            write(AWAITED, awaited.subList(1, awaited.size()));
        } else if (!repeatsTheLast && (wasApplied || !card.state().containsKey(WENT_BACK))) {
            // The last to be applied may itself have been a repeat that passed for news.
            boolean endsOnARepeat = !heard.isEmpty() && heard.indexOf(heard.get(heard.size() - 1)) < heard.size() - 1;
            card.state()
                    .compute(
                            WENT_BACK,
                            (name, before) -> endsOnARepeat && !CALLED_OFF.contains(stored.getStatus()) ? "" : null);
            boolean mayBeNews = start > 0 && wasApplied && callsOff();
            write(AWAITED, start >= 0 && !mayBeNews ? heard.subList(start + 1, heard.size()) : List.of());
        }
        boolean wentBack =
                card.state().containsKey(AWAITED) && (wasApplied || card.state().containsKey(WENT_BACK));
        card.state().compute(WENT_BACK, (name, before) -> wentBack ? "" : null);
        if (start < 0 || (wasApplied && !repeatsTheLast)) {
            append(HEARD, digest);
        }
        if (start < 0 && !wasApplied) {
            append(REFUSED, digest);
        }
        if (start < 0) {
            values().filter(value -> Stream.concat(
                                    card.results().values().stream(), card.renderings().values().stream())
                            .anyMatch(note -> note.disowned().contains(value)))
                    .forEach(value -> append(REFUSED, digest + value));
        }
    }

    private Stream<String> values() {
        return resultsOf(order)
                .map(result -> ObservationValues.digest(result.part().resource()));
    }

    private boolean callsOff() {
        return calledOff().findAny().isPresent();
    }

    private Stream<String> calledOff() {
        return CALLED_OFF.contains(statusOf(order))
                ? Stream.of(WHOLE_REPORT)
                : resultsOf(order).filter(Resends::isCalledOff).map(Resends::nameOf);
    }

    private static boolean isCalledOff(Care.Result result) {
        return Revision.CALLED_OFF.contains(result.part().resource().getStatus());
    }

    /** Names a result by its test alone, since a withdrawal may give another time. */
    private static String nameOf(Care.Result result) {
        return result.part().key().isEmpty()
                ? RENDERINGS
                : String.valueOf(
                        result.part().resource().getCode().getCodingFirstRep().getCode());
    }

    private void append(String name, String item) {
        List<String> all = read(name);
        all.add(item);
        write(name, all.subList(Math.max(0, all.size() - MOST_VERSIONS), all.size()));
    }

    private boolean isAwaited() {
        return read(AWAITED).indexOf(digest) == 0;
    }

    private List<String> read(String name) {
        return new ArrayList<>(Splitter.on(' ').omitEmptyStrings().splitToList(card.state(name)));
    }

    private void write(String name, List<String> digests) {
        card.state().compute(name, (unused, before) -> digests.isEmpty() ? null : String.join(" ", digests));
    }

    private static Stream<Care.Result> resultsOf(Care.Order order) {
        return Stream.concat(
                order.results().stream(), Stream.ofNullable(order.facts().rendering()));
    }

    private static String digestOf(Care.Order order) {
        Stream<String> results = resultsOf(order)
                .map(result -> String.join(
                        " ",
                        result.setId(),
                        result.part().key(),
                        String.valueOf(result.part().resource().getStatus()),
                        ObservationValues.digest(result.part().resource())));
        DiagnosticReport report = (DiagnosticReport) order.part().resource();
        Stream<String> forms = report.getPresentedForm().stream().map(Renderings::nameOf);
        String heading = report.getStatus() + " " + Age.text(report.getEffective()) + " "
                + Age.text(order.facts().issued());
        return ObservationValues.digest(
                Stream.concat(results, forms).collect(Collectors.joining("\n", heading + "\n", "")));
    }
}
