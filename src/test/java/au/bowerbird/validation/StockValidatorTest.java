package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.validation.definitions.DefinitionSupport;
import au.bowerbird.validation.definitions.Definitions;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.SingleValidationMessage;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;
import org.hl7.fhir.r4.model.Patient;
import org.junit.jupiter.api.Test;

class StockValidatorTest {
    @Test
    void loadingEveryDefinitionAtOnceGivesTheSameVerdicts() {
        FhirValidator stock = FhirContext.forR4Cached()
                .newValidator()
                .registerValidatorModule(new FhirInstanceValidator(DefinitionSupport.stock(Definitions.builtIn())));
        Patient invalid = Examples.patient().setGender(null);
        invalid.getIdentifier().get(1).setValue("8003608833357362");
        invalid.getMaritalStatus().getCodingFirstRep().setCode("?");

        assertThat(stock.validateWithResult(Examples.patient()).isSuccessful()).isTrue();
        assertThat(stock.validateWithResult(invalid).getMessages())
                .extracting(SingleValidationMessage::getMessage)
                .containsAll(Examples.USUAL.check(invalid, null).stream()
                        .map(Violation::message)
                        .toList());
        assertThat(Examples.USUAL.check(invalid, null))
                .extracting(Violation::location)
                .containsOnly("Patient", "Patient.identifier[1]", "Patient.maritalStatus");
    }
}
