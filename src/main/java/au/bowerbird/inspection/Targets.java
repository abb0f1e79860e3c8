package au.bowerbird.inspection;

import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import java.util.Map;

/** Where in the FHIR a column or a segment goes. */
final class Targets {
    private Targets() {}

    static String ofAdministrativeSex(Source source) {
        return "Patient.gender, and "
                + switch (source.pid8()) {
                    case RECORDED -> "a recorded sex, but no sex at birth";
                    case SEX_AT_BIRTH -> "the sex at birth";
                    case GENDER_IDENTITY -> "the gender identity";
                };
    }

    static String of(Column column) {
        return switch (column) {
            case RECORD_NUMBER, IHI -> "Patient.identifier, which finds the patient";
            case AUTHORITY, MEDICARE, MEDICARE_IRN, DVA, IDENTIFIER, IDENTIFIER_TYPE -> "Patient.identifier";
            case ALIAS_OF -> "a row that fills it is another name of that patient";
            case MERGED_INTO -> "a row that fills it is merged into that patient";
            case TITLE, FAMILY_NAME, GIVEN_NAMES, MIDDLE_NAMES, SUFFIX, FULL_NAME, NAME_USE -> "Patient.name";
            case MAIDEN_NAME, OTHER_NAME, OTHER_NAME_USE -> "a further Patient.name";
            case PREFERRED_NAME, PREFERRED_FAMILY_NAME -> "the name to use";
            case BIRTH_DATE -> "Patient.birthDate";
            case DEATH_DATE, DECEASED -> "Patient.deceased";
            case INDIGENOUS_STATUS -> "the indigenous-status extension";
            case SEX, GENDER, RECORDED_SEX_OR_GENDER, RECORDED_TYPE -> "a recordedSexOrGender entry";
            case SEX_AT_BIRTH -> "a recordedSexOrGender entry, and the sex-assigned-at-birth Observation";
            case GENDER_IDENTITY, GENDER_IDENTITY_TEXT -> "the genderIdentity extension";
            case PRONOUNS, PRONOUNS_TEXT -> "the pronouns extension";
            case CLINICAL_SEX -> "the sexParameterForClinicalUse extension";
            case ADDRESS,
                    ADDRESS_LINE_2,
                    ADDRESS_LINE,
                    STREET_NUMBER,
                    STREET_NAME,
                    STREET_TYPE,
                    SUBURB,
                    STATE,
                    POSTCODE,
                    COUNTRY -> "Patient.address";
            case MOBILE, HOME_PHONE, WORK_PHONE, PHONE, EMAIL, CONTACT, CONTACT_TYPE -> "Patient.telecom";
            case IGNORE -> "nothing";
        };
    }

    /** Says where a field that the mapping has read goes. */
    static String of(String segment, int field, Source source) {
        return switch (segment) {
            case "EVN" -> "the event, and its time";
            case "PID" -> ofPid(field, source);
            case "MRG" -> "the number or visit that is replaced";
            case "NK1" -> "RelatedPerson";
            case "PV1", "PV2" -> "Encounter";
            case "ORC", "OBR", "IPC" -> "DiagnosticReport or ServiceRequest";
            case "OBX", "NTE" -> "a result, a report's text, or a sex or gender fact";
            case "SPM" -> "Specimen";
            case "AL1", "IAM" -> "AllergyIntolerance";
            case "DG1" -> "Condition, or a visit's reason";
            case "PR1" -> "Procedure";
            case "RXO", "RXE", "RXR" -> "MedicationRequest";
            case "STF", "PRA", "MFE" -> "Practitioner or PractitionerRole";
            case "GSP", "GSR", "GSC" -> "a sex or gender fact";
            default -> source.messages().fields().entrySet().stream()
                    .filter(named -> named.getKey().segment().equals(segment)
                            && named.getKey().field() == field)
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElse("read");
        };
    }

    private static String ofPid(int field, Source source) {
        return switch (field) {
            case 2, 3, 4, 19 -> "Patient.identifier";
            case 5, 9 -> "Patient.name";
            case 7 -> of(Column.BIRTH_DATE);
            case 8 -> ofAdministrativeSex(source);
            case 10 -> of(Column.INDIGENOUS_STATUS);
            case 11 -> of(Column.ADDRESS);
            case 13, 14 -> of(Column.PHONE);
            case 15 -> "Patient.communication";
            case 18 -> "Encounter.identifier";
            case 24, 25 -> "Patient.multipleBirth";
            case 29, 30 -> of(Column.DECEASED);
            default -> "Patient";
        };
    }
}
