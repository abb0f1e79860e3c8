package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.OrderEvents;
import java.util.Set;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestIntent;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestPriority;
import org.hl7.fhir.r4.model.ServiceRequest.ServiceRequestStatus;
import org.jspecify.annotations.Nullable;

/** ORC and OBR to a ServiceRequest. */
record RequestMapping(MessageContext reading) {
    ServiceRequest request(OrderSegments order) {
        ServiceRequest request = new ServiceRequest().setIntent(ServiceRequestIntent.ORDER);
        request.getMeta().addProfile(Uris.AU_BASE + "au-servicerequest");
        request.setStatus(order.first("ORC")
                .map(orc -> OrderEvents.status(orc.code(1), orc.code(5)))
                .orElse(ServiceRequestStatus.UNKNOWN));
        order.first("ORC")
                .ifPresent(orc -> request.setAuthoredOnElement(reading.times().of(orc, 9)));
        request.setRequester(requester(order));
        order.first("OBR").ifPresent(obr -> addTest(request, obr));
        order.first("TQ1").map(tq1 -> priority(tq1.text(9))).ifPresent(request::setPriority);

        for (PatientSegments.Owner obr : order.withNotes("OBR")) {
            obr.following().stream()
                    .map(nte -> nte.prose(3).strip())
                    .filter(note -> !note.isEmpty())
                    .forEach(note -> request.addNote().setText(note));
        }
        return request;
    }

    /** ORC-12, else OBR-16, else a PRT. */
    @Nullable
    Reference requester(OrderSegments order) {
        PractitionerMapping people = new PractitionerMapping(reading);
        return order.first("ORC")
                .flatMap(orc -> people.in(orc, 12).stream().findFirst())
                .or(() -> order.first("OBR")
                        .flatMap(obr -> people.in(obr, 16).stream().findFirst()))
                .or(() -> new Participants(reading)
                        .inRole(order.all(), "OP").stream().findFirst())
                .orElse(null);
    }

    private void addTest(ServiceRequest request, Segment obr) {
        if (!MessageContext.coded(obr.first(4)).isEmpty()) {
            request.setCode(reading.concept(obr.first(4)));
        }
        request.setOccurrence(reading.times().of(obr, 6))
                .setPriority(priority(MessageContext.firstOf(obr.first(27).text(6), obr.text(5))));

        obr.repeats(31).stream()
                .filter(reason -> !MessageContext.coded(reason).isEmpty())
                .forEach(reason -> request.addReasonCode(reading.concept(reason)));
        if (!obr.prose(13).isBlank()) {
            request.addNote().setText(obr.prose(13).strip());
        }
    }

    static Set<String> cleared(OrderSegments order) {
        Segment obr = order.first("OBR").orElse(null);
        return SpecimenMapping.cleared(order)
                .leaving(order.all(), "OP", "requester:")
                .by(order.first("ORC").orElse(null), 9, "authoredOn")
                .by(order.first("ORC").orElse(null), 12, "requester")
                .by(order.first("TQ1").orElse(null), 9, "priority")
                .by(obr, 5, "priority")
                .by(obr, 27, "priority")
                .by(obr, 6, "occurrence")
                .by(obr, 13, "note")
                .by(obr, 16, "requester")
                .by(obr, 31, "reasonCode")
                .paths();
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
