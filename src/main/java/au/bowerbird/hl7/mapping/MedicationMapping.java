package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.OrderEvents;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.MedicationRequest.MedicationRequestIntent;

/** ORC with RXO or RXE to a MedicationRequest. RXE is the order as the pharmacy has encoded it, so it comes first. */
record MedicationMapping(MessageContext reading, OrderSegments order) {
    /** The fields in which a segment keeps each part.  */
    private record Layout(String segment, int medicine, int dose, int indication) {}

    private static final List<Layout> LAYOUTS = List.of(new Layout("RXE", 2, 3, 27), new Layout("RXO", 1, 2, 20));

    static boolean isIn(OrderSegments order) {
        return order.first("RXO").or(() -> order.first("RXE")).isPresent();
    }

    MedicationRequest request(Segment orc) {
        MedicationRequest request = new MedicationRequest()
                .setIntent(MedicationRequestIntent.ORDER)
                .setStatus(OrderEvents.ofMedicine(orc.code(1), orc.code(5)))
                .setRequester(new RequestMapping(reading).requester(order));
        request.getMeta().addProfile(Uris.AU_CORE + "au-core-medicationrequest");
        DateTimeType authored = reading.times().of(orc, 9);
        request.setAuthoredOnElement(Elements.knownToTheDay(authored) ? authored : null);
        for (Layout layout : LAYOUTS) {
            order.first(layout.segment()).ifPresent(rx -> {
                if (!request.hasMedication()) {
                    request.setMedication(reading.term(rx.first(layout.medicine())));
                }
                if (!request.hasReasonCode()) {
                    request.setReasonCode(reading.terms(rx, layout.indication()));
                }
            });
            order.withNotes(layout.segment())
                    .forEach(rx -> ListItems.notesOf(rx).forEach(request::addNote));
        }
        if (!request.hasMedication()) {
            // An order in free text has its words in RXO-6.
            order.first("RXO")
                    .map(rxo -> DosageMapping.words(rxo, 6))
                    .filter(text -> !text.isEmpty())
                    .ifPresent(text -> request.setMedication(new CodeableConcept().setText(text)));
        }
        String dosage = new DosageMapping(order, orc).text();
        if (!dosage.isEmpty()) {
            request.addDosageInstruction().setText(dosage);
            if (!isIn(order) && OrderEvents.changes(orc.code(1))) {
                reading.findings()
                        .irregular(
                                "ORC-1",
                                "the change gives only part of the dosage, which replaces all of the stored one");
            }
        }
        return request;
    }

    Set<String> cleared(Segment orc) {
        Cleared cleared = new Cleared()
                .leaving(order.all(), "OP", "requester:")
                .by(orc, 9, "authoredOn")
                .by(orc, 12, "requester");
        for (Layout layout : LAYOUTS) {
            Segment rx = order.first(layout.segment()).orElse(null);
            cleared.by(rx, layout.dose(), "dosageInstruction").by(rx, layout.indication(), "reasonCode");
        }
        return cleared.paths();
    }
}
