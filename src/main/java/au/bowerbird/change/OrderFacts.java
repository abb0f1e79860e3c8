package au.bowerbird.change;

import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.jspecify.annotations.Nullable;

/**
 * What tells a report or request from its neighbours, and one version of it from another.
 *
 * @param formerKeys the keys, without their occurrence, that it had before a number or code was added
 * @param parent the result that OBR-26 names, as its code and OBX-4, or empty
 * @param parentNumbers of the report that holds that result
 * @param issued OBR-22 of a report, or ORC-9 of a request
 * @param control ORC-1
 * @param status ORC-5
 * @param setIds OBX-1 of all its results, and of the message's others where OBX-1 counts on through them
 * @param appends every OBX-11 is B
 * @param amends some OBX-11 is A, or a pharmacy has encoded the medicine that was ordered
 * @param cutFrom the status that a report would have, had a DSC not made it partial
 * @param rendering its first plain-text rendering, as if that were a result
 */
@Internal
public record OrderFacts(
        List<Numbered> numbers,
        List<String> formerKeys,
        String parent,
        List<Numbered> parentNumbers,
        @Nullable DateTimeType issued,
        String control,
        String status,
        Set<String> setIds,
        boolean appends,
        boolean amends,
        @Nullable DiagnosticReportStatus cutFrom,
        Care.@Nullable Result rendering) {
    static final OrderFacts NONE =
            new OrderFacts(List.of(), List.of(), "", List.of(), null, "", "", Set.of(), false, false, null, null);
}
