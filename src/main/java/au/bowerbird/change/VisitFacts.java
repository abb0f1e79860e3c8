package au.bowerbird.change;

import java.util.List;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/**
 * What tells a visit from the patient's others, and what is happening to it.
 *
 * @param event of an ADT, like A01, or empty
 * @param formerKeys the keys that it had before a number was added
 * @param admitted PV1-44 as it was sent
 * @param recorded EVN-2, else MSH-7
 * @param sender the organisation that provides a visit for which no message has named one
 */
@Internal
public record VisitFacts(
        String event,
        List<Numbered> numbers,
        List<String> formerKeys,
        String admitted,
        @Nullable DateTimeType recorded,
        @Nullable Reference sender) {
    static final VisitFacts NONE = new VisitFacts("", List.of(), List.of(), "known by its key", null, null);

    public boolean isNameless() {
        return numbers.isEmpty() && admitted.isEmpty();
    }
}
