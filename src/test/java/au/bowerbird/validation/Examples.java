package au.bowerbird.validation;

import ca.uhn.fhir.context.FhirContext;
import java.util.List;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;

/** One valid resource of each kind that Bowerbird writes, and validators that the tests share. */
final class Examples {
    static final List<String> NAMES = List.of(
            "patient",
            "sex-at-birth",
            "pathology-result",
            "diagnostic-result",
            "encounter",
            "related-person",
            "report",
            "request",
            "specimen",
            "provenance");

    static final Validator USUAL = Validator.load(new Validator.Options(null, true, 0));
    static final Validator AUTHORITY_ONLY = Validator.load(new Validator.Options(null, false, 0));

    private Examples() {}

    static Resource named(String name) {
        return (Resource) FhirContext.forR4Cached()
                .newJsonParser()
                .parseResource(Examples.class.getResourceAsStream(name + ".json"));
    }

    static Patient patient() {
        return (Patient) named("patient");
    }

    static String json(Resource resource) {
        return FhirContext.forR4Cached().newJsonParser().encodeResourceToString(resource);
    }

    static CodeableConcept concept(String system, String code) {
        return new CodeableConcept(new Coding(system, code, null));
    }

    static Extension sexAtBirthEntry(Patient patient) {
        return patient.getExtension().get(1);
    }
}
