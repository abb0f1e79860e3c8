package au.bowerbird.hl7.mapping;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Moments;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.meaning.VitalSign;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationComponentComponent;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Quantity;

/** The vital signs that stand in no order, as in an ADT. One is known by its test and time, or with no time by its visit and value. */
record VitalSignMapping(MessageContext reading, String visit, Map<String, Integer> seen) {
    static Listed of(MessageContext reading, PatientSegments patient, ClinicalSexMapping unused) {
        List<Segment> signs = new ArrayList<>();
        boolean isOfASign = false;
        for (Segment segment : patient.beforeOrders()) {
            isOfASign = segment.is("OBX")
                    ? isSign(reading, segment)
                    : isOfASign && (segment.is("NTE") || segment.is("PRT"));
            if (isOfASign) {
                signs.add(segment);
            }
        }
        VitalSignMapping mapping = new VitalSignMapping(
                reading, patient.first("PV1").map(pv1 -> pv1.text(19)).orElse(""), new HashMap<>());
        List<Listed.Item> items = signs.isEmpty()
                ? List.of()
                : new ResultMapping(reading)
                                .of(
                                        new OrderSegments(signs),
                                        new DiagnosticReport().setStatus(DiagnosticReportStatus.FINAL),
                                        "")
                                .results()
                                .entrySet()
                                .stream()
                                .filter(obx -> !obx.getValue().keepsValue()
                                        || obx.getKey().code(11).matches("[DWU]"))
                                .map(Map.Entry::getValue)
                                .distinct()
                                .map(mapping::item)
                                .toList();
        return new Listed(Observation.class, Listed.Scope.PATIENT_IN_A_VISIT, Set.of(), Listed.State.WRONG, items);
    }

    static boolean isSign(MessageContext reading, Segment obx) {
        return VitalSign.of(reading.concept(obx.first(3))).isPresent();
    }

    private Listed.Item item(Care.Result result) {
        Observation sign = result.part().resource();
        // Either half of a blood pressure finds the whole.
        String test = sign.hasComponent() && sign.getCode().hasCoding(Uris.LOINC, "85354-9")
                ? "^85354-9^" + result.facts().subId()
                : result.part().key();
        String time = result.facts().timed() ? sign.getEffective().primitiveValue() : "";
        List<ItemIdentity.Name> names =
                new ArrayList<>(List.of(new ItemIdentity.Name(test, valueOf(sign) + "^" + visit)));
        if (!time.isEmpty()) {
            String moment = test + "^" + Moments.endOf(sign.getEffectiveDateTimeType());
            names.add(0, new ItemIdentity.Name(moment, valueOf(sign) + "^"));
            // Only its own source gives another value for the same time.
            String sample = moment + "^" + reading.sender().name() + "^"
                    + reading.message().application();
            names.add(new ItemIdentity.Name(Occurrences.next(sample, seen), ""));
        }
        boolean isWrong = sign.getStatus() == ObservationStatus.ENTEREDINERROR;
        boolean givesOnlyAStatus = isWrong || result.keepsValue();
        Set<String> cleared = new TreeSet<>(result.part().cleared());
        if (!givesOnlyAStatus) {
            cleared.addAll(List.of("value", "dataAbsentReason", "interpretation"));
        }
        // With no OBX-14, it was known by the time of the first message that gave it.
        DateTimeType sent = reading.sent();
        Observation defaults = new Observation().setEffective(Elements.knownToTheDay(sent) ? sent : null);
        return new Listed.Item(
                new Care.Part<>(
                        test + "^" + (time.isEmpty() ? valueOf(sign) : time),
                        givesOnlyAStatus ? new Observation().setStatus(sign.getStatus()) : sign,
                        "OBX",
                        cleared),
                new ItemIdentity("", names, time, givesOnlyAStatus || sign.getStatus() == ObservationStatus.CORRECTED),
                "",
                isWrong ? Listed.State.WRONG : Listed.State.STANDS,
                defaults,
                List.of());
    }

    private static String valueOf(Observation sign) {
        return Stream.concat(
                        Stream.of(sign.getValue()),
                        sign.getComponent().stream().map(ObservationComponentComponent::getValue))
                .filter(Objects::nonNull)
                .map(value -> value instanceof Quantity quantity
                        ? quantity.getValue().stripTrailingZeros().toPlainString() + " "
                                + requireNonNullElse(quantity.getCode(), "")
                        : value instanceof CodeableConcept concept
                                ? new Answer(concept).label()
                                : String.valueOf(value.primitiveValue()))
                .collect(Collectors.joining("/"));
    }
}
