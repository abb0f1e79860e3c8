package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.OrderEvents;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.MedicationRequest.MedicationRequestIntent;

/** ORC with RXO or RXE to a MedicationRequest. RXE is the order as the pharmacy has encoded it, so it comes first. */
record MedicationMapping(Reading reading, OrderSegments order) {
    /** The fields in which a segment keeps each part. The dose is its least, most and unit, in a row. */
    private record Layout(String segment, int medicine, int dose, int instructions, int indication) {}

    private static final List<Layout> LAYOUTS = List.of(new Layout("RXE", 2, 3, 7, 27), new Layout("RXO", 1, 2, 7, 20));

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
        String dosage = dosage(orc);
        if (!dosage.isEmpty()) {
            request.addDosageInstruction().setText(dosage);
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

    /** In the sender's own words. It is replaced whole, since parts of two versions could make a dose that nobody ordered. */
    private String dosage(Segment orc) {
        Layout layout = LAYOUTS.stream()
                .filter(each -> order.first(each.segment()).isPresent())
                .findFirst()
                .orElse(null);
        if (layout == null) {
            return "";
        }
        Segment rx = order.first(layout.segment()).orElseThrow();
        String amount = Reading.joined("-", rx.text(layout.dose()), rx.text(layout.dose() + 1));
        String dose = amount.isEmpty() ? "" : Reading.joined(" ", amount, words(rx.first(layout.dose() + 2)));
        String routes = order.named("RXR").stream()
                .map(rxr -> words(rxr.first(1)))
                .filter(route -> !route.isEmpty())
                .distinct()
                .collect(Collectors.joining(" or "));
        String instructions = rx.repeats(layout.instructions()).stream()
                .map(MedicationMapping::words)
                .collect(Collectors.joining(" "))
                .strip();
        return Reading.joined(", ", dose, routes, timing(rx, orc), instructions);
    }

    /** From the TQ1 segments that go with it, else RXE-1, else ORC-7. */
    private String timing(Segment rx, Segment orc) {
        List<Segment> own = rx.is("RXE")
                ? order.all().stream()
                        .dropWhile(segment -> !segment.equals(rx))
                        .filter(segment -> segment.is("TQ1"))
                        .toList()
                : List.of();
        Stream<String> steps = (own.isEmpty() ? order.named("TQ1") : own)
                .stream()
                        .map(tq1 -> step(
                                tq1.first(2),
                                words(tq1.first(3).part(1)),
                                Reading.joined(
                                        " ", tq1.first(6).text(1), tq1.first(6).text(2)),
                                Reading.joined(
                                        " ", tq1.text(9).equals("PRN") ? "PRN" : "", tq1.prose(10), tq1.prose(11))));
        if (order.first("TQ1").isEmpty()) {
            steps = (rx.is("RXE") && !rx.first(1).isEmpty() ? rx.repeats(1) : orc.repeats(7))
                    .stream()
                            .map(tq -> step(
                                    tq.part(1),
                                    tq.text(2),
                                    tq.text(3),
                                    Reading.joined(
                                            " ", tq.text(6).equals("PRN") ? "PRN" : "", tq.text(7), tq.text(8))));
        }
        return steps.filter(step -> !step.isEmpty()).distinct().collect(Collectors.joining("; "));
    }

    /** A quantity of 1 is only HL7's default. */
    private static String step(Value quantity, String frequency, String duration, String condition) {
        String times = quantity.text(1).matches("1?") && quantity.text(2).isEmpty()
                ? ""
                : Reading.joined(" ", "x", quantity.text(1), quantity.text(2));
        return Reading.joined(" ", times, frequency, duration.isEmpty() ? "" : "for " + duration, condition);
    }

    private static String words(Value cwe) {
        return Reading.coded(cwe).words();
    }
}
