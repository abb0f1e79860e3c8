package au.bowerbird.care;

import au.bowerbird.change.Care;
import java.util.IdentityHashMap;
import java.util.Set;
import org.hl7.fhir.r4.model.DiagnosticReport;

/**
 * A version that follows the cancellation of its report, with no OBR-22 to say which is the newer. Where it mixes old
 * values with new, the report and its results must still go the same way.
 */
record Reissue(Orders orders, Care.Order order, Register.Filed<DiagnosticReport> filed) {
    /** A finished version takes back the values that only the cancellation ended. An unfinished one is late. */
    Age prepare() {
        IdentityHashMap<Care.Result, ResultMatch.Held> stale = new Results(orders, order, filed, false).stale();
        if (stale.isEmpty() || !bringsNewsBeside(stale.keySet())) {
            return Age.SAME;
        } else if (Reports.UNFINISHED.contains(Reports.intendedStatus(order))) {
            return Age.OLDER;
        }
        for (ResultMatch.Held held : StoredResults.of(orders.folder(), filed).listed(result -> true)) {
            if (stale.values().stream().anyMatch(other -> other.name().equals(held.name()))) {
                filed.card().results().put(held.name(), held.note().owning(Set.of(Values.digest(held.observation()))));
            }
        }
        return Age.SAME;
    }

    private boolean bringsNewsBeside(Set<Care.Result> stale) {
        return new Renderings(filed.resource(), filed.card()).areReissuedBy(order)
                || order.results().stream()
                        .anyMatch(result -> !stale.contains(result)
                                && !Revision.CALLED_OFF.contains(
                                        result.part().resource().getStatus()));
    }
}
