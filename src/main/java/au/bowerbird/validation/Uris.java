package au.bowerbird.validation;

import au.bowerbird.validation.definitions.Definitions;

/** The systems and definitions that our own checks name. */
final class Uris {
    static final String AU_BASE = "http://hl7.org.au/fhir/StructureDefinition/";
    static final String AU_CORE = "http://hl7.org.au/fhir/core/StructureDefinition/";
    static final String RECORDED_SEX_OR_GENDER = Definitions.FHIR + "individual-recordedSexOrGender";
    static final String BIOLOGICAL_SEX = "https://healthterminologies.gov.au/fhir/ValueSet/biological-sex-1";
    static final String IDENTIFIER_TYPE = "http://terminology.hl7.org/CodeSystem/v2-0203";
    static final String IHI = "http://ns.electronichealth.net.au/id/hi/ihi/1.0";
    static final String MEDICARE = "http://ns.electronichealth.net.au/id/medicare-number";
    static final String DVA = "http://ns.electronichealth.net.au/id/dva";
    static final String SNOMED = "http://snomed.info/sct";
    static final String SEX_AT_BIRTH_CODE = "1515311000168102";

    private Uris() {}
}
