package au.bowerbird.care;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Care;
import au.bowerbird.change.Uris;
import ca.uhn.fhir.context.FhirContext;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Type;

/** A newer version of one result onto the stored one. */
final class Revision {
    private static final String RESULT_PROFILES = Uris.AU_CORE + "au-core-diagnosticresult";

    private Revision() {}

    /** Returns whether the stored value stays. */
    static boolean apply(Observation observation, Observation sent, Care.Result result) {
        boolean hasValue = observation.hasValue() || observation.hasComponent();
        if (observation.hasStatus()
                && (sent.getStatus() == ObservationStatus.ENTEREDINERROR || (result.keepsValue() && hasValue))) {
            observation.setStatus(
                    sent.getStatus() == ObservationStatus.REGISTERED ? observation.getStatus() : sent.getStatus());
            observation.setNote(sent.hasNote() ? sent.getNote() : observation.getNote());
            return true;
        }
        if (!hasValue || !digest(observation).equals(digest(sent))) {
            // A flag or note that went with the old value must not stand beside the new one, nor a range in other
            // units.
            boolean sameUnit = observation.getValue() instanceof Quantity was
                    && sent.getValue() instanceof Quantity now
                    && Objects.equals(was.getUnit(), now.getUnit());
            observation
                    .setInterpretation(null)
                    .setNote(null)
                    .setReferenceRange(sameUnit || !hasValue ? observation.getReferenceRange() : null);
        }
        observation.setValue(null).setDataAbsentReason(null).setComponent(null);
        observation
                .getMeta()
                .getProfile()
                .removeIf(claim -> claim.getValue().startsWith(RESULT_PROFILES)
                        && !sent.getMeta().hasProfile(claim.getValue()));
        sent.setCode(Tests.joined(observation.getCode(), sent.getCode()));
        Overlay.update(observation, new Care.Part<>("", sent, "", result.part().cleared()));
        return false;
    }

    /** Of its value, so that the ledger can know a value again without keeping it. */
    static String digest(Observation observation) {
        Stream<Type> values = Stream.concat(
                Stream.ofNullable(observation.getValue()),
                observation.getComponent().stream().map(part -> part.getValue()));
        String text = values.map(value -> value.isPrimitive()
                        ? value.primitiveValue()
                        : value instanceof Quantity quantity
                                ? quantity.getComparator() + " "
                                        + quantity.getValueElement().getValueAsString() + " " + quantity.getUnit()
                                : FhirContext.forR4Cached().newJsonParser().encodeToString(value))
                .collect(Collectors.joining("\n"));
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 13);
    }
}
