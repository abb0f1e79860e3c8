package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.Set;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestIntent;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestPriority;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;
import org.jspecify.annotations.Nullable;

/** ORC and OBR to a ServiceRequest. */
record RequestMapping(Reading reading) {
    ServiceRequest request(OrderSegments order) {
        ServiceRequest request = new ServiceRequest().setIntent(ServiceRequestIntent.ORDER);
        request.getMeta().addProfile(Uris.AU_BASE + "au-servicerequest");
        request.setStatus(order.first("ORC").map(RequestMapping::status).orElse(ServiceRequestStatus.UNKNOWN));
        order.first("ORC")
                .ifPresent(orc -> request.setAuthoredOnElement(reading.times().of(orc, 9))
                        .setRequester(Reading.practitioner(orc.first(12))));
        order.first("OBR").ifPresent(obr -> addTest(request, obr));
        order.first("TQ1").ifPresent(tq1 -> request.setPriority(priority(tq1.text(9))));
        for (PatientSegments.Owner obr : order.withNotes("OBR")) {
            obr.following().stream()
                    .map(nte -> nte.prose(3).strip())
                    .filter(note -> !note.isEmpty())
                    .forEach(note -> request.addNote().setText(note));
        }
        return request;
    }

    private void addTest(ServiceRequest request, Segment obr) {
        if (!Reading.coded(obr.first(4)).isEmpty()) {
            request.setCode(reading.concept(obr.first(4)));
        }
        request.setOccurrence(reading.times().of(obr, 6))
                .setPriority(priority(Reading.firstOf(obr.first(27).text(6), obr.text(5))));
        if (!request.hasRequester()) {
            request.setRequester(Reading.practitioner(obr.first(16)));
        }
        obr.repeats(31).stream()
                .filter(reason -> !Reading.coded(reason).isEmpty())
                .forEach(reason -> request.addReasonCode(reading.concept(reason)));
        if (!obr.prose(13).isBlank()) {
            request.addNote().setText(obr.prose(13).strip());
        }
    }

    /** ORC-1 (HL7 table 0119) when it ends or holds the order, then ORC-5 (table 0038). */
    private static ServiceRequestStatus status(Segment orc) {
        return switch (orc.code(1)) {
            case "CA", "CR", "OC", "DC", "DR", "OD", "RP", "RU" -> ServiceRequestStatus.REVOKED;
            case "HD", "HR", "OH" -> ServiceRequestStatus.ONHOLD;
            default -> switch (orc.code(5)) {
                case "CA", "DC", "RP" -> ServiceRequestStatus.REVOKED;
                case "CM" -> ServiceRequestStatus.COMPLETED;
                case "HD" -> ServiceRequestStatus.ONHOLD;
                case "ER" -> ServiceRequestStatus.ENTEREDINERROR;
                case "A", "IP", "SC" -> ServiceRequestStatus.ACTIVE;
                default -> Set.of("NW", "OK", "RL", "OE", "OR", "RO", "SN", "CH", "PA")
                                .contains(orc.code(1))
                        ? ServiceRequestStatus.ACTIVE
                        : ServiceRequestStatus.UNKNOWN;
            };
        };
    }

    private static @Nullable ServiceRequestPriority priority(String code) {
        return switch (code) {
            case "S" -> ServiceRequestPriority.STAT;
            case "A" -> ServiceRequestPriority.ASAP;
            case "R" -> ServiceRequestPriority.ROUTINE;
            default -> null;
        };
    }
}
