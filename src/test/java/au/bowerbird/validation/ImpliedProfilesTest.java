package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.meaning.VitalSign;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r5.context.IWorkerContext;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.utils.validation.IResourceValidator;
import org.hl7.fhir.r5.utils.validation.constants.ReferenceValidationPolicy;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;
import org.junit.jupiter.api.Test;

class ImpliedProfilesTest {
    @Test
    void aVitalSignIsHeldToItsProfileThoughItClaimsNone() {
        Observation weight = new Observation()
                .setStatus(ObservationStatus.FINAL)
                .setCode(Examples.concept("http://loinc.org", "29463-7"))
                .addCategory(
                        Examples.concept("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs"))
                .setSubject(new Reference("Patient/1"))
                .setEffective(new DateTimeType("2026-03-01"))
                .setValue(new Quantity(70)
                        .setUnit("kg")
                        .setSystem("http://unitsofmeasure.org")
                        .setCode("kg"));

        assertThat(Examples.USUAL.check(weight, null)).isEmpty();
        weight.getValueQuantity().setCode("[stone_av]");
        assertThat(Examples.USUAL.check(weight, null)).isNotEmpty();
    }

    /** The fast path could pass one with a code that it lacks, and the mapping would not describe it. */
    @Test
    void weKnowEveryCodeThatTheValidatorTakesForAVitalSign() {
        List<Coding> asked = new ArrayList<>();
        var advisor = new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE) {
            @Override
            protected boolean hasLoincCode(Element code, List<String> found, String... values) {
                Stream.of(values).forEach(value -> asked.add(new Coding("http://loinc.org", value, null)));
                return false;
            }

            @Override
            protected boolean hasSctCode(Element code, List<String> found, String... values) {
                Stream.of(values).forEach(value -> asked.add(new Coding("http://snomed.info/sct", value, null)));
                return false;
            }
        };
        var observation = new Element("Observation").setType("Observation");

        advisor.getImpliedProfilesForResource(
                answering(IResourceValidator.class, answering(IWorkerContext.class, "4.0.1")),
                null,
                "",
                null,
                null,
                observation,
                true,
                null,
                List.of());

        assertThat(asked)
                .hasSizeGreaterThan(100)
                .filteredOn(coding -> VitalSign.of(coding.getSystem(), coding.getCode())
                        .flatMap(VitalSign::impliedProfile)
                        .isEmpty())
                .map(Coding::getCode)
                .isEmpty();
    }

    private static <T> T answering(Class<T> type, Object answer) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> answer));
    }
}
