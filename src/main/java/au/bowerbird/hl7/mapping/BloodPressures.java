package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.ResultFacts;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.meaning.VitalSign;
import au.bowerbird.meaning.VitalSign.Pressure;
import au.bowerbird.meaning.VitalUnits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationComponentComponent;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Ratio;
import org.hl7.fhir.r4.model.StringType;

/** R4 holds a systolic pressure to its blood pressure profile, which is one Observation with both pressures in it. */
final class BloodPressures {
    private static final Pressure SYSTOLIC = Pressure.SYSTOLIC;
    private static final Pressure DIASTOLIC = Pressure.DIASTOLIC;
    private static final Pattern BOTH = Pattern.compile("(\\d{1,3}) ?/ ?(\\d{1,3}) ?(\\D.*)");

    /** When the two pressures differ in status, the panel takes whichever of them comes first in this list. */
    private static final List<ObservationStatus> STATUSES = List.of(
            ObservationStatus.CORRECTED,
            ObservationStatus.AMENDED,
            ObservationStatus.PRELIMINARY,
            ObservationStatus.FINAL);

    private BloodPressures() {}

    /** Gives a pressure that was sent as one value, like 120/80, its two components. */
    static void split(Observation observation) {
        if (!isWhole(observation)) {
            return;
        }
        Matcher both = BOTH.matcher(
                observation.getValue() instanceof Ratio ratio
                        ? ratio.getNumerator().getValue() + "/"
                                + ratio.getDenominator().getValue() + " "
                                + ratio.getNumerator().getUnit()
                        : observation.getValue() instanceof StringType text
                                ? text.getValue().strip()
                                : "");
        List<ObservationComponentComponent> halves = new ArrayList<>();
        for (Pressure half : both.matches() ? Pressure.values() : new Pressure[0]) {
            Quantity value = new Quantity()
                    .setValue(Long.parseLong(both.group(half == SYSTOLIC ? 1 : 2)))
                    .setUnit(both.group(3).strip());
            if (VitalUnits.normalise(value, VitalSign.BLOOD_PRESSURE)) {
                halves.add(new ObservationComponentComponent(Elements.concept(Uris.LOINC, half.loinc, null))
                        .setValue(value));
            }
        }
        if (!halves.isEmpty()) {
            observation.setValue(null).setComponent(halves);
        }
    }

    private static boolean isWhole(Observation observation) {
        CodeableConcept code = observation.getCode();
        return VitalSign.of(code).equals(Optional.of(VitalSign.BLOOD_PRESSURE))
                && !SYSTOLIC.isIn(code)
                && !DIASTOLIC.isIn(code);
    }

    /** Joins each systolic pressure to the next diastolic one with its OBX-4 and time. */
    static void join(Map<Segment, Care.Result> results) {
        List<Care.Result> diastolics = new ArrayList<>(results.values().stream()
                .filter(result -> is(result, DIASTOLIC))
                .toList());
        IdentityHashMap<Care.Result, Care.Result> joined = new IdentityHashMap<>();
        for (Care.Result systolic :
                results.values().stream().filter(result -> is(result, SYSTOLIC)).toList()) {
            Care.Result diastolic = diastolics.stream()
                    .filter(other ->
                            other.facts().subId().equals(systolic.facts().subId())
                                    && other.part()
                                            .resource()
                                            .getEffective()
                                            .equalsDeep(
                                                    systolic.part().resource().getEffective()))
                    .findFirst()
                    .orElse(null);
            diastolics.removeIf(other -> other.equals(diastolic));
            Care.Result both =
                    both(Stream.of(systolic, diastolic).filter(Objects::nonNull).toList());
            joined.put(systolic, both);
            joined.put(diastolic, both);
        }
        diastolics.forEach(alone -> joined.put(alone, both(List.of(alone))));
        // An empty OBX for the whole pressure is only a heading for its halves.
        results.values()
                .removeIf(result -> !joined.isEmpty()
                        && result.keepsValue()
                        && isWhole(result.part().resource()));
        results.replaceAll((obx, result) -> joined.getOrDefault(result, result));
    }

    private static boolean is(Care.Result result, Pressure half) {
        Observation observation = result.part().resource();
        return half.isIn(observation.getCode())
                && (observation.getValue() instanceof Quantity quantity
                        ? "mm[Hg]".equals(quantity.getCode())
                        : observation.hasDataAbsentReason());
    }

    /** It keeps the key of its first pressure, under which an earlier release stored that one. */
    private static Care.Result both(List<Care.Result> halves) {
        Care.Result first = halves.get(0);
        List<Observation> sent =
                halves.stream().map(half -> half.part().resource()).toList();
        Observation both = sent.get(0)
                .copy()
                .setCode(Elements.concept(Uris.LOINC, "85354-9", "Blood pressure panel with all children optional"))
                .setValue(null)
                .setDataAbsentReason(null)
                .setInterpretation(null)
                .setReferenceRange(null)
                .setPerformer(sent.get(0).getPerformer()) // not copies, since merging fills these in
                .setNote(sent.stream().flatMap(half -> half.getNote().stream()).collect(Collectors.toList()))
                .addComponent(component(sent, SYSTOLIC))
                .addComponent(component(sent, DIASTOLIC));
        List<ObservationStatus> statuses =
                sent.stream().map(half -> half.getStatus()).toList();
        boolean withdrawsOne = Collections.frequency(statuses, ObservationStatus.ENTEREDINERROR) == 1;
        both.setStatus(
                withdrawsOne
                        ? ObservationStatus.CORRECTED
                        : STATUSES.stream()
                                .filter(statuses::contains)
                                .findFirst()
                                .orElse(both.getStatus()));
        ResultFacts facts = first.facts();
        List<String> tests = Stream.concat(
                        halves.stream().flatMap(half -> half.facts().tests().stream()),
                        Stream.of(SYSTOLIC, DIASTOLIC).map(half -> "^" + half.loinc + "^" + facts.subId()))
                .distinct()
                .toList();
        return new Care.Result(
                new Care.Part<>(first.part().key(), both, "OBX"),
                first.occurrence(),
                first.setId(),
                !withdrawsOne && halves.stream().allMatch(Care.Result::keepsValue),
                new ResultFacts(
                        tests,
                        facts.subId(),
                        facts.timed(),
                        Map.of(),
                        false,
                        facts.culture(),
                        facts.specimen(),
                        halves.size() == 2 ? halves.get(1).part().key() : ""));
    }

    private static ObservationComponentComponent component(List<Observation> sent, Pressure pressure) {
        ObservationComponentComponent component = new ObservationComponentComponent();
        Observation half = sent.stream()
                .filter(each -> pressure.isIn(each.getCode()))
                .findFirst()
                .orElse(null);
        if (half != null) {
            half.getNote().forEach(pressure::adopt);
        }
        if (half == null || half.getStatus() == ObservationStatus.ENTEREDINERROR) {
            return component
                    .setCode(Elements.concept(Uris.LOINC, pressure.loinc, null))
                    .setDataAbsentReason(
                            Elements.concept(Uris.ABSENT_REASON, half == null ? "unknown" : "error", null));
        }
        return component
                .setCode(half.getCode())
                .setValue(half.getValue())
                .setDataAbsentReason(half.getDataAbsentReason())
                .setInterpretation(half.getInterpretation())
                .setReferenceRange(half.getReferenceRange());
    }
}
