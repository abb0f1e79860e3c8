package au.bowerbird.change;

/** Code systems, identifier systems, extensions and profiles that more than one stage names. */
public final class Uris {
    public static final String SNOMED = "http://snomed.info/sct";
    public static final String LOINC = "http://loinc.org";
    public static final String HL7_CODES = "http://terminology.hl7.org/CodeSystem/";
    public static final String ABSENT_REASON = HL7_CODES + "data-absent-reason";
    public static final String IDENTIFIER_TYPE = HL7_CODES + "v2-0203";
    public static final String OBSERVATION_CATEGORY = HL7_CODES + "observation-category";

    public static final String NATIONAL_ID = "http://ns.electronichealth.net.au/id/";
    public static final String IHI = NATIONAL_ID + "hi/ihi/1.0";
    public static final String MEDICARE = NATIONAL_ID + "medicare-number";
    public static final String DVA = NATIONAL_ID + "dva";

    @Internal
    public static final String HPI_I = NATIONAL_ID + "hi/hpii/1.0";

    @Internal
    public static final String HPI_O = NATIONAL_ID + "hi/hpio/1.0";

    @Internal
    public static final String NATA = "http://hl7.org.au/id/nata-accreditation";

    /** The system of an identifier whose value is itself a URI. */
    @Internal
    public static final String URI_SYSTEM = "urn:ietf:rfc:3986";

    @Internal
    public static final String LANGUAGE = "urn:ietf:bcp:47";

    @Internal
    public static final String DIAGNOSTIC_SERVICE = HL7_CODES + "v2-0074";

    public static final String EXTENSION = "http://hl7.org/fhir/StructureDefinition/";
    public static final String AU_BASE = "http://hl7.org.au/fhir/StructureDefinition/";
    public static final String AU_CORE = "http://hl7.org.au/fhir/core/StructureDefinition/";
    public static final String RECORDED_SEX_OR_GENDER = EXTENSION + "individual-recordedSexOrGender";
    public static final String ABSENT = EXTENSION + "data-absent-reason";
    public static final String BIRTH_TIME = EXTENSION + "patient-birthTime";
    public static final String INDIGENOUS_STATUS = AU_BASE + "indigenous-status";

    /** SNOMED CT's "Biological sex at birth". */
    public static final String SEX_AT_BIRTH_CODE = "1515311000168102";

    private Uris() {}
}
