package au.bowerbird.care.orders;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.VitalSign;
import au.bowerbird.meaning.VitalUnits;
import ca.uhn.fhir.context.FhirContext;
import java.util.ArrayList;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationComponentComponent;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Type;

/** A result's value, and what stands or falls with it. */
@Internal
public final class ObservationValues {
    private static final Set<String> RESULT_PROFILES = Set.of(
            Uris.AU_CORE + "au-core-diagnosticresult",
            Uris.AU_CORE + "au-core-diagnosticresult-path",
            Uris.AU_BASE + "au-imagingresult");

    private ObservationValues() {}

    static boolean has(Observation observation) {
        return observation.hasValue()
                || observation.getComponent().stream().anyMatch(ObservationComponentComponent::hasValue);
    }

    /** What was sent, with the stored category, unit, or half of a blood pressure, where it is silent on that. */
    static Observation completed(Care.Order order, Care.Result result, Observation stored) {
        Observation sent = result.part().resource().copy();
        if (stored.hasCategory()
                && !Overlay.has(order.part().resource(), "category")
                && !order.part().cleared().contains("category")) {
            sent.setCategory(new ArrayList<>(stored.getCategory()))
                    .getMeta()
                    .setProfile(stored.getMeta().getProfile().stream()
                            .filter(claim -> RESULT_PROFILES.contains(claim.getValue()))
                            .collect(Collectors.toList()));
        }
        if (sent.getValue() instanceof Quantity now
                && stored.getValue() instanceof Quantity was
                && !now.hasUnit()
                && !VitalUnits.CONVERTED.equals(was.getId())
                && !result.part().cleared().contains("value")) {
            now.setUnit(was.getUnit()).setSystem(was.getSystem()).setCode(was.getCode());
        }
        for (VitalSign.Pressure half : VitalSign.Pressure.values()) {
            if (sent.getComponent().stream().anyMatch(part -> isUnsaid(part) && half.isIn(part.getCode()))) {
                stored.getNote().stream().filter(half::owns).forEach(note -> sent.addNote(note.copy()));
            }
        }
        sent.getComponent().replaceAll(part -> stored.getComponent().stream()
                .filter(held -> isUnsaid(part) && TestCodes.same(held.getCode(), part.getCode()))
                .map(ObservationComponentComponent::copy)
                .findFirst()
                .orElse(part));
        return sent;
    }

    private static boolean isUnsaid(ObservationComponentComponent part) {
        return part.getDataAbsentReason().hasCoding(Uris.ABSENT_REASON, "unknown");
    }

    /** A flag or note that went with the old value or range must not stand beside the new one, nor a range in other units. */
    static void replace(Observation stored, Observation sent, Set<String> cleared) {
        if (sent.hasReferenceRange()
                && !(stored.hasReferenceRange()
                        && Objects.equals(
                                stored.getReferenceRangeFirstRep().getText(),
                                sent.getReferenceRangeFirstRep().getText()))) {
            stored.setInterpretation(null);
        }
        if (!has(stored) || !digest(stored).equals(digest(sent))) {
            boolean sameUnit = stored.getValue() instanceof Quantity was
                    && sent.getValue() instanceof Quantity now
                    && Objects.equals(was.getUnit(), now.getUnit());
            stored.setInterpretation(null)
                    .setNote(null)
                    .setReferenceRange(sameUnit || !has(stored) ? stored.getReferenceRange() : null);
        }
        stored.setValue(null).setDataAbsentReason(null).setComponent(null);
        stored.getMeta()
                .getProfile()
                .removeIf(claim -> RESULT_PROFILES.contains(claim.getValue())
                        && !sent.getMeta().hasProfile(claim.getValue()));
        sent.setCode(TestCodes.joined(stored.getCode(), sent.getCode()));
        Overlay.update(stored, new Care.Part<>("", sent, "", cleared));
    }

    /** Makes a digest by which the ledger can know a value again without keeping it. */
    static String digest(Observation observation) {
        return digest(Stream.concat(
                        Stream.of(observation.getValue()),
                        observation.getComponent().stream().map(ObservationComponentComponent::getValue))
                .filter(Objects::nonNull)
                .map(ObservationValues::text)
                .collect(Collectors.joining("\n")));
    }

    public static String digest(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 13);
    }

    private static String text(Type value) {
        if (value instanceof Quantity quantity) {
            return quantity.getComparator() + " " + quantity.getValueElement().getValueAsString() + " "
                    + quantity.getUnit();
        }
        return value.isPrimitive()
                ? value.primitiveValue()
                : FhirContext.forR4Cached().newJsonParser().encodeToString(value);
    }
}
