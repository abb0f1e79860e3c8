package au.bowerbird.meaning;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.VitalSign.Pressure;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationComponentComponent;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/**
 * Gives a vital sign the codes and the claim that its profile asks for. One that cannot meet the profile keeps its value,
 * and its codes move to a system of ours, since they would hold it to that profile.
 */
@Internal
public final class VitalProfiles {
    private static final Map<String, String> OWN_SYSTEMS =
            Map.of(Uris.LOINC, Namespaces.own("codes", "LN"), Uris.SNOMED, Namespaces.own("codes", "SCT"));

    /** A mixed venous saturation, and a code that the validator lists under two signs. The sign's own code could mislead. */
    private static final Set<String> DOUBTFUL = Set.of("19224-5", "271306003");

    private static final String RESULT = Uris.AU_CORE + "au-core-diagnosticresult";

    private VitalProfiles() {}

    /** It leaves any other Observation alone. */
    public static void apply(Observation observation, Findings findings, String field) {
        List<Coding> codings = observation.getCode().getCoding();
        boolean isNews = VitalSign.of(observation.getCode()).isPresent();
        OWN_SYSTEMS.forEach((system, own) -> move(codings, own, system, system));
        VitalSign sign = VitalSign.of(observation.getCode()).orElse(null);
        if (sign == null) {
            return;
        }
        String lack = lackOf(observation, sign);
        if (lack.isEmpty()) {
            describe(observation, sign);
            return;
        }
        sign.coreProfile()
                .ifPresent(profile ->
                        observation.getMeta().getProfile().removeIf(claim -> profile.equals(claim.getValue())));
        if (!observation.getMeta().hasProfile()) {
            observation.getMeta().addProfile(RESULT);
        }
        if (sign.impliedProfile().isPresent()) {
            OWN_SYSTEMS.forEach((system, own) -> move(codings, system, own, system));
            if (isNews) {
                findings.irregular(
                        field,
                        "FHIR's rules for the vital sign " + sign.loinc + " ask for " + lack
                                + "; kept as a plain result, with its code in a local system");
            }
        }
    }

    private static String lackOf(Observation observation, VitalSign sign) {
        if (sign == VitalSign.PANEL
                || observation.getCode().getCoding().stream()
                        .anyMatch(coding -> coding.hasCode() && DOUBTFUL.contains(coding.getCode()))) {
            return "another kind of observation";
        } else if (!(observation.getEffective() instanceof DateTimeType time && Elements.knownToTheDay(time))) {
            return "its date";
        } else if (sign == VitalSign.BLOOD_PRESSURE) {
            List<ObservationComponentComponent> halves = observation.getComponent();
            boolean isPair = !observation.hasValue()
                    && halves.size() == 2
                    && Pressure.SYSTOLIC.isIn(halves.get(0).getCode())
                    && Pressure.DIASTOLIC.isIn(halves.get(1).getCode())
                    && halves.stream()
                            .allMatch(half -> half.hasDataAbsentReason() || isMeasured(half.getValue(), sign));
            return isPair ? "" : "two numbers in mm[Hg]";
        }
        return !observation.hasComponent()
                        && (observation.hasDataAbsentReason() || isMeasured(observation.getValue(), sign))
                ? ""
                : "one number in a unit that they list";
    }

    private static boolean isMeasured(@Nullable Type value, VitalSign sign) {
        return value instanceof Quantity quantity
                && quantity.hasUnit()
                && Units.UCUM.equals(quantity.getSystem())
                && sign.takes(quantity.getCode());
    }

    private static void describe(Observation observation, VitalSign sign) {
        addCodes(observation.getCode(), sign.loinc, sign.snomed);
        for (int i = 0; i < observation.getComponent().size(); i++) {
            Pressure half = i == 0 ? Pressure.SYSTOLIC : Pressure.DIASTOLIC;
            addCodes(observation.getComponent().get(i).getCode(), half.loinc, half.snomed);
        }
        if (observation.getCategory().stream()
                .noneMatch(category -> category.hasCoding(Uris.OBSERVATION_CATEGORY, "vital-signs"))) {
            observation.getCategory().add(0, category());
        }
        sign.coreProfile().ifPresent(profile -> {
            observation.getMeta().getProfile().removeIf(claim -> RESULT.equals(claim.getValue()));
            Elements.claim(observation, profile);
        });
    }

    public static CodeableConcept category() {
        return Elements.concept(Uris.OBSERVATION_CATEGORY, "vital-signs", "Vital Signs");
    }

    private static void addCodes(CodeableConcept concept, String loinc, String snomed) {
        if (!concept.hasCoding(Uris.LOINC, loinc)) {
            concept.addCoding(new Coding(Uris.LOINC, loinc, null));
        }
        if (!snomed.isEmpty() && !concept.hasCoding(Uris.SNOMED, snomed)) {
            concept.addCoding(new Coding(Uris.SNOMED, snomed, null));
        }
    }

    /** Moves the codes of vital signs from one system to the other, and leaves each there once. */
    private static void move(List<Coding> codings, String from, String to, String standard) {
        for (Coding coding : List.copyOf(codings)) {
            if (from.equals(coding.getSystem())
                    && VitalSign.of(standard, coding.getCode()).isPresent()) {
                if (codings.stream().anyMatch(other -> other.is(to, coding.getCode()))) {
                    codings.remove(coding);
                } else {
                    coding.setSystem(to);
                }
            }
        }
    }
}
