package au.bowerbird.meaning;

import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.CANCELLED;
import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.ENTEREDINERROR;
import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.FINISHED;
import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.INPROGRESS;
import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.ONLEAVE;
import static org.hl7.fhir.r4.model.Encounter.EncounterStatus.PLANNED;

import au.bowerbird.change.Internal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.jspecify.annotations.Nullable;

/** The one table of what each ADT event does to a visit's status. HL7 defines no A56 to A59, and A19 is a query. */
@Internal
public final class VisitEvents {
    /**
     * What some events do to a visit.
     *
     * @param to the status that it gives a new visit, or one in a {@code from} state; absent if it keeps the status
     */
    public record Row(String events, @Nullable EncounterStatus to, Set<EncounterStatus> from) {}

    private static final String OF_THE_PERSON =
            "A18 A19 A20 A24 A28 A29 A30 A31 A34 A36 A37 A39 A40 A43 A46 A47 A48 A60";

    private static final List<Row> TABLE = List.of(
            row("A05 A14", PLANNED, CANCELLED), // pre-admit, pending admit
            row("A27 A38", CANCELLED, PLANNED), // and their cancellations
            row("A01 A04", INPROGRESS, PLANNED, CANCELLED, ENTEREDINERROR), // admit, register
            row("A11", CANCELLED, PLANNED, INPROGRESS, ONLEAVE, FINISHED), // and their cancellation
            row("A06 A07", INPROGRESS, PLANNED), // outpatient to inpatient, and the reverse
            row("A02 A12 A17", INPROGRESS, PLANNED), // transfer, its cancellation, swap
            row("A21 A53", ONLEAVE, INPROGRESS), // leave, cancelled return
            row("A22 A52", INPROGRESS, ONLEAVE), // return, cancelled leave
            row("A03", FINISHED, PLANNED, INPROGRESS, ONLEAVE), // discharge
            row("A13", INPROGRESS, FINISHED), // and its cancellation
            row("A23", ENTEREDINERROR, PLANNED, INPROGRESS, ONLEAVE, FINISHED, CANCELLED), // delete the visit
            row("A15 A26 A16 A25", null), // pending transfer and discharge, and their cancellations
            row("A09 A33 A10 A32", null), // departing and arriving, and their cancellations
            row("A54 A55 A61 A62", null), // a new attending or consulting doctor, and the cancellations
            row("A35 A41 A42 A44 A45 A49 A50 A51", null), // moves and new numbers of visits and accounts
            row("A08", null), // an update
            row(OF_THE_PERSON, null));

    /** Each cancellation that puts back what its event changed. */
    private static final Map<String, String> UNDONE_BY =
            Map.of("A01", "A11", "A04", "A11", "A02", "A12", "A14", "A27", "A54", "A55", "A61", "A62");

    private static final Map<String, Row> BY_EVENT = TABLE.stream()
            .flatMap(row -> Stream.of(row.events().split(" ")).map(event -> Map.entry(event, row)))
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));

    private VisitEvents() {}

    /** The status that an event gives a visit that we did not have. */
    public static Optional<EncounterStatus> stated(String event) {
        return Optional.ofNullable(BY_EVENT.get(event)).map(Row::to);
    }

    public static EncounterStatus after(String event, EncounterStatus before) {
        Row row = BY_EVENT.get(event);
        return row != null
                        && row.to() != null
                        && (before == EncounterStatus.UNKNOWN || row.from().contains(before))
                ? row.to()
                : before;
    }

    public static Optional<String> cancellationOf(String event) {
        return Optional.ofNullable(UNDONE_BY.get(event));
    }

    public static boolean isAboutThePerson(String event) {
        return !event.isEmpty() && OF_THE_PERSON.contains(event);
    }

    public static boolean startsAStay(String event) {
        return event.equals("A01") || event.equals("A04") || event.equals("A06") || event.equals("A07");
    }

    private static Row row(String events, @Nullable EncounterStatus to, EncounterStatus... from) {
        return new Row(events, to, Set.of(from));
    }
}
