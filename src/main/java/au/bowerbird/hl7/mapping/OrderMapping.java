package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.OrderFacts;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Statement;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.MedicationRequest;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.ServiceRequest;
import org.jspecify.annotations.Nullable;

/**
 * Maps one patient's ORC and OBR groups. In an ORU they become reports with their results, and otherwise they become
 * requests.
 */
final class OrderMapping {
    private record Mapped(
            OrderSegments segments,
            Care.Part<? extends DomainResource> part,
            List<Care.Result> results,
            boolean deletesAll,
            @Nullable DiagnosticReportStatus cutFrom,
            Care.@Nullable Result rendering) {}

    private final MessageContext reading;
    private final Origin origin;
    /** The OBX-1 values of the whole message. It is empty when OBX-1 starts again under each OBR. */
    private final Set<String> runningSetIds;

    private final List<Mapped> mapped = new ArrayList<>();
    private final Map<Segment, Care.Result> resultsBySegment = new HashMap<>();
    private final Map<String, Integer> keysSeen = new HashMap<>();

    OrderMapping(MessageContext reading, PatientSegments patient, Origin origin) {
        this.reading = reading;
        this.origin = origin;
        List<String> setIds = patient.orders.stream()
                .flatMap(order -> setIdsOf(order).stream())
                .toList();
        Set<String> distinct = Set.copyOf(setIds);
        this.runningSetIds = distinct.size() == setIds.size() ? distinct : Set.of();
        for (OrderSegments order :
                patient.orders.stream().filter(this::isForwarded).toList()) {
            if (reading.produces("DiagnosticReport")) {
                addReport(order);
            } else if (reading.produces("MedicationRequest")
                    && (MedicationMapping.isIn(order) || !reading.code().equals("ORM"))) {
                addMedicine(order);
            } else if (reading.produces("ServiceRequest")) {
                addRequest(order);
            }
        }
        if (reading.produces("DiagnosticReport")) {
            warnOfStrayResults(patient);
        }
    }

    Map<Segment, Care.Result> resultsBySegment() {
        return resultsBySegment;
    }

    List<Care.Order> orders(Function<OrderSegments, List<Statement>> clinicalSex) {
        return mapped.stream()
                .map(order -> new Care.Order(
                        order.part(),
                        order.results(),
                        order.deletesAll(),
                        ResultMapping.supersedes(order.segments()),
                        origin.sends("ServiceRequest") && !(order.part().resource() instanceof MedicationRequest),
                        reading.produces("Specimen") && !(order.part().resource() instanceof MedicationRequest)
                                ? new SpecimenMapping(reading)
                                        .of(order.segments(), order.part().key())
                                : List.of(),
                        clinicalSex.apply(order.segments()),
                        facts(order)))
                .toList();
    }

    private OrderFacts facts(Mapped order) {
        OrderSegments segments = order.segments();
        OrderNumbers numbers = new OrderNumbers(reading, segments);
        boolean isReport = order.part().resource() instanceof DiagnosticReport;
        Segment obr = segments.first("OBR").orElse(null);
        List<String> formerKeys = new ArrayList<>();
        for (Numbered number : numbers.numbered()) {
            for (String authority : List.of(number.authority(), reading.sender().name())) {
                Stream.ofNullable(obr)
                        .flatMap(each -> MessageContext.codesOf(each.first(4)).stream()
                                .map(test -> authority + "^" + number.value() + "^" + test + "^" + each.raw(26)))
                        .forEach(formerKeys::add);
            }
        }
        String parent = obr == null || !isReport || obr.first(26).isEmpty()
                ? ""
                : "^" + MessageContext.coded(obr.first(26).part(1)).codeOrText() + "^"
                        + obr.first(26).text(2);
        DateTimeType issued = segments.first(isReport ? "OBR" : "ORC")
                .map(segment -> reading.times().of(segment, isReport ? 22 : 9))
                .orElse(null);
        return new OrderFacts(
                numbers.numbered(),
                formerKeys.stream().distinct().toList(),
                parent,
                parent.isEmpty() ? List.of() : numbers.ofParent(),
                issued,
                segments.first("ORC").map(orc -> orc.code(1)).orElse(""),
                segments.first("ORC").map(orc -> orc.code(5)).orElse(""),
                runningSetIds.isEmpty() ? Set.copyOf(setIdsOf(segments)) : runningSetIds,
                segments.first("OBX").isPresent()
                        && segments.named("OBX").stream()
                                .allMatch(obx -> obx.code(11).equals("B")),
                isReport
                        ? segments.named("OBX").stream()
                                .anyMatch(obx -> obx.code(11).equals("A"))
                        : segments.first("RXE").isPresent(),
                order.cutFrom(),
                order.rendering());
    }

    private static List<String> setIdsOf(OrderSegments order) {
        return order.named("OBX").stream().map(obx -> obx.text(1)).toList();
    }

    private boolean isForwarded(OrderSegments order) {
        return order.first("OBR")
                .filter(obr -> new Questions(reading.source()).asksOrientation(obr.first(4)))
                .isEmpty();
    }

    private void warnOfStrayResults(PatientSegments patient) {
        ResultMapping results = new ResultMapping(reading);
        if (patient.beforeOrders().stream()
                .anyMatch(segment ->
                        segment.is("OBX") && results.isResult(segment) && !VitalSignMapping.isSign(reading, segment))) {
            reading.findings().leftOut("OBX", "a result stands before any OBR");
        }
    }

    private void addReport(OrderSegments order) {
        Segment obr = order.first("OBR").orElse(null);
        if (obr == null) {
            reading.findings().leftOut("ORC", "the order has no OBR");
            return;
        }
        OrderNumbers numbers = new OrderNumbers(reading, order);
        Optional<Value> number = numbers.filler().or(numbers::placer);
        String issuer = number.map(MessageContext::authorityOfEi)
                .orElse(reading.sender())
                .or(reading.sender())
                .name();
        String key = key(issuer + "^" + number.map(ei -> ei.text(1)).orElseGet(() -> unnumbered(obr)), obr);
        DiagnosticReport report = new ReportMapping(reading).report(order, obr).setIdentifier(numbers.identifiers());
        ResultMapping results = new ResultMapping(reading);
        ResultMapping.Mapped obx = results.of(order, report, key);
        Map<Segment, Care.Result> own = obx.results();
        resultsBySegment.putAll(own);
        boolean isCut = order.first("DSC").isPresent() && reading.message().isUnfinished();
        DiagnosticReportStatus cutFrom = isCut && obr.code(25).matches("[FCM]") ? report.getStatus() : null;
        if (isCut) {
            markUnfinished(report, List.copyOf(own.values()));
        }
        mapped.add(new Mapped(
                order,
                new Care.Part<>(key, report, "OBR", ReportMapping.cleared(order, obr)),
                own.values().stream().distinct().toList(),
                results.deletesAll(order),
                cutFrom,
                obx.rendering()));
    }

    /** The report that a DSC cuts off is not whole, and nor is a text at its end. */
    private static void markUnfinished(DiagnosticReport report, List<Care.Result> results) {
        if (report.getStatus() != DiagnosticReportStatus.CANCELLED
                && report.getStatus() != DiagnosticReportStatus.ENTEREDINERROR) {
            report.setStatus(DiagnosticReportStatus.PARTIAL);
        }
        results.stream()
                .skip(Math.max(0, results.size() - 1))
                .filter(last -> !last.facts().lines().isEmpty())
                .forEach(last -> last.part().resource().setStatus(ObservationStatus.PRELIMINARY));
    }

    private void addRequest(OrderSegments order) {
        OrderNumbers numbers = new OrderNumbers(reading, order);
        Segment obr = order.first("OBR").orElse(null);
        Optional<String> number = requestNumber(numbers);
        if (obr == null
                && (number.isEmpty()
                        || order.all().stream()
                                .anyMatch(segment -> segment.name().matches("RX.|OD.|RQ.")))) {
            reading.findings().leftOut("ORC", "the order has no OBR");
            return;
        }
        String key = obr == null ? number.orElse("") : key(number.orElseGet(() -> unnumbered(obr)), obr);
        ServiceRequest request = new RequestMapping(reading).request(order).setIdentifier(numbers.identifiers());
        mapped.add(new Mapped(
                order,
                new Care.Part<>(key, request, obr == null ? "ORC" : "OBR", RequestMapping.cleared(order)),
                List.of(),
                false,
                null,
                null));
    }

    private void addMedicine(OrderSegments order) {
        OrderNumbers numbers = new OrderNumbers(reading, order);
        Segment orc = order.first("ORC").orElse(null);
        Optional<String> number = requestNumber(numbers);
        if (orc == null || (number.isEmpty() && !MedicationMapping.isIn(order))) {
            reading.findings().leftOut("ORC", "the order has no ORC, or neither a number nor a medicine");
            return;
        }
        MedicationMapping mapping = new MedicationMapping(reading, order);
        MedicationRequest request = mapping.request(orc).setIdentifier(numbers.identifiers());
        String key = number.orElseGet(() -> unnumbered("ORC-2", orc.text(9)));
        if (request.getMedication() instanceof CodeableConcept medicine) {
            key = Occurrences.next(
                    key + "^" + ListItems.namesOf(medicine).get(0).value(), keysSeen);
        }
        mapped.add(new Mapped(
                order, new Care.Part<>(key, request, "ORC", mapping.cleared(orc)), List.of(), false, null, null));
    }

    private Optional<String> requestNumber(OrderNumbers numbers) {
        return numbers.placer()
                .or(numbers::filler)
                .map(ei -> MessageContext.authorityOfEi(ei).or(reading.sender()).name() + "^" + ei.text(1));
    }

    /** Several OBRs may share one number, so the test and its parent result are part of the key. */
    private String key(String number, Segment obr) {
        return Occurrences.next(
                number + "^" + MessageContext.coded(obr.first(4)).codeOrText() + "^" + obr.raw(26), keysSeen);
    }

    private String unnumbered(Segment obr) {
        return unnumbered("OBR-3", obr.text(7));
    }

    private String unnumbered(String field, String time) {
        reading.findings().irregular(field, "the order has no number, so a later message cannot correct it");
        return MessageContext.joined(
                "^", reading.message().controlId(), reading.message().msh().text(7), time);
    }
}
