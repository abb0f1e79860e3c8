package au.bowerbird.meaning;

import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.ACTIVE;
import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.COMPLETED;
import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.ENTEREDINERROR;
import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.ONHOLD;
import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.REVOKED;
import static org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus.UNKNOWN;

import au.bowerbird.change.Internal;
import java.util.List;
import org.hl7.fhir.r4.model.MedicationRequest.MedicationRequestStatus;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;

/** The one table of an order's status, by ORC-1 (HL7 table 0119) and ORC-5 (table 0038). The first row that fits wins. */
@Internal
public final class OrderEvents {
    private record Row(String controls, String statuses, ServiceRequestStatus status) {}

    private static final String ANY = "";
    private static final String OPENS = "NW OK SN NA RO CH PA";
    private static final String CHANGES = "XO XX XR";
    /** Unable to cancel, discontinue, hold, release, replace or change. */
    private static final String UNDOES = "UC UD UH UR UM UX";

    private static final List<Row> TABLE = List.of(
            new Row("CA CR OC DC DR OD RP RQ RU UA", ANY, REVOKED), // cancelled, discontinued, replaced, not accepted
            new Row("HD HR OH", ANY, ONHOLD),
            new Row(ANY, "CA DC RP", REVOKED),
            new Row(ANY, "CM", COMPLETED),
            new Row(ANY, "HD", ONHOLD),
            new Row(ANY, "ER", ENTEREDINERROR),
            new Row(ANY, "A IP SC", ACTIVE),
            new Row(OPENS + " RL OE OR", ANY, ACTIVE)); // new, or released

    private OrderEvents() {}

    /** Unknown when the message leaves the status as it is. */
    public static ServiceRequestStatus status(String control, String status) {
        return TABLE.stream()
                .filter(row -> fits(row.controls(), control) && fits(row.statuses(), status))
                .map(Row::status)
                .findFirst()
                .orElse(UNKNOWN);
    }

    /** A medicine that is discontinued was stopped, and may have been given. */
    public static MedicationRequestStatus ofMedicine(String control, String status) {
        ServiceRequestStatus ofOrder = status(control, status);
        return ofOrder == REVOKED && (fits("DC DR OD", control) || status.equals("DC"))
                ? MedicationRequestStatus.STOPPED
                : ofMedicine(ofOrder);
    }

    public static MedicationRequestStatus ofMedicine(ServiceRequestStatus status) {
        return status == REVOKED
                ? MedicationRequestStatus.CANCELLED
                : MedicationRequestStatus.fromCode(status.toCode());
    }

    public static boolean opens(String control) {
        return fits(OPENS, control);
    }

    /** A filler's answer to a new order does not undo what has happened since, and a release ends only a hold. */
    public static boolean leaves(String control, ServiceRequestStatus status) {
        return status != UNKNOWN && (fits("OK SN NA", control) || (fits("RL OE OR", control) && status != ONHOLD));
    }

    /** It ends, holds or releases an order, or says that that cannot be done. */
    public static boolean isOnlyAboutStatus(String control) {
        return undoes(control) || (!opens(control) && status(control, "") != UNKNOWN);
    }

    public static boolean changes(String control) {
        return fits(CHANGES, control);
    }

    public static boolean undoes(String control) {
        return fits(UNDOES, control);
    }

    private static boolean fits(String codes, String code) {
        return codes.isEmpty() || (" " + codes + " ").contains(" " + code + " ");
    }
}
