package au.bowerbird.care.orders;

import static au.bowerbird.care.orders.Renderings.isText;
import static au.bowerbird.care.orders.Renderings.sentBy;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;

/**
 * A version that follows the cancellation of its report, with no OBR-22 to say which is the newer. Where it mixes old
 * values with new, the report and its results must still go the same way.
 */
record Reissue(Orders orders, Care.Order order, Register.Filed<DiagnosticReport> filed) {
    /**
     * Under this prefix and a result's name, the card has the digest of the result's value when the report was called
     * off.
     */
    private static final String STOOD = "stood ";
    /** Under this name, the card has the names of the forms that the report had when it was called off. */
    private static final String FORMS = STOOD + "forms";

    /** Notes the values that stand. Call it before a cancellation is applied. */
    void noteWhatStands() {
        card().state().keySet().removeIf(name -> name.startsWith(STOOD));
        StoredResults.of(orders.folder(), filed).standing().forEach(held -> card().state()
                .put(STOOD + held.name(), ObservationValues.digest(held.observation())));
        // A preliminary form that comes again as final is news.
        if (!Reports.UNFINISHED.contains(filed.resource().getStatus())) {
            card().state()
                    .put(
                            FORMS,
                            filed.resource().getPresentedForm().stream()
                                    .map(Renderings::nameOf)
                                    .collect(Collectors.joining(" ")));
        }
    }

    /**
     * A reissue that only repeats itself counts as older. One with news takes back the values that the cancellation
     * ended.
     */
    Age weigh() {
        IdentityHashMap<Care.Result, ResultMatch.Held> stale = new Results(orders, order, filed, false).stale();
        boolean repeats = !stale.isEmpty()
                || (!order.supersedes() && sentBy(order).stream().anyMatch(this::stood));
        boolean isLate = Reports.UNFINISHED.contains(Reports.intendedStatus(order))
                && stale.keySet().stream()
                        .anyMatch(result -> result.part().resource().getStatus() == ObservationStatus.PRELIMINARY);
        if (isLate || (repeats && !bringsNewsBeside(stale.keySet()))) {
            return Age.OLDER;
        }
        takeBack(stale.values());
        return Age.SAME;
    }

    private void takeBack(Collection<ResultMatch.Held> repeated) {
        repeated.forEach(held -> card().results()
                .computeIfPresent(held.name(), (name, note) -> note.owning(Set.of(card().state(STOOD + name)))));
        Care.Result text = order.facts().rendering();
        if (text != null && sentBy(order).stream().anyMatch(form -> isText(form) && stood(form))) {
            card().renderings()
                    .replaceAll((name, note) -> note.owning(
                            Set.of(ObservationValues.digest(text.part().resource()))));
        }
    }

    /** A document is no news beside old values, since a sender may print it anew each time. */
    private boolean bringsNewsBeside(Set<Care.Result> stale) {
        return sentBy(order).stream().anyMatch(form -> isText(form) && !stood(form))
                || order.results().stream()
                        .anyMatch(result ->
                                !stale.contains(result) && isLive(result.part().resource()));
    }

    private static boolean isLive(Observation result) {
        return ObservationValues.has(result) && !Revision.CALLED_OFF.contains(result.getStatus());
    }

    private boolean stood(Attachment form) {
        return card().state(FORMS).contains(Renderings.nameOf(form));
    }

    private Card card() {
        return filed.card();
    }
}
