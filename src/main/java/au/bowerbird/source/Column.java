package au.bowerbird.source;

import au.bowerbird.change.Internal;
import java.util.Locale;

/** What a table's column can hold. Mapping files write these in lower case, with hyphens. */
public enum Column {
    RECORD_NUMBER,
    AUTHORITY,
    IHI,
    MEDICARE,
    MEDICARE_IRN,
    DVA,
    TITLE,
    FAMILY_NAME,
    GIVEN_NAMES,
    MIDDLE_NAMES,
    SUFFIX,
    FULL_NAME,
    PREFERRED_NAME,
    PREFERRED_FAMILY_NAME,
    MAIDEN_NAME,
    BIRTH_DATE,
    DEATH_DATE,
    DECEASED,
    INDIGENOUS_STATUS,
    SEX,
    GENDER,
    SEX_AT_BIRTH,
    GENDER_IDENTITY,
    PRONOUNS,
    CLINICAL_SEX,
    RECORDED_SEX_OR_GENDER,
    ADDRESS,
    ADDRESS_LINE_2,
    STREET_NUMBER,
    STREET_NAME,
    STREET_TYPE,
    SUBURB,
    STATE,
    POSTCODE,
    COUNTRY,
    MOBILE,
    HOME_PHONE,
    WORK_PHONE,
    PHONE,
    EMAIL,
    /** The column is not used, and is not listed as unused either. */
    IGNORE,
    ALIAS_OF,
    MERGED_INTO,
    IDENTIFIER,
    IDENTIFIER_TYPE,
    NAME_USE,
    OTHER_NAME,
    OTHER_NAME_USE,
    GENDER_IDENTITY_TEXT,
    PRONOUNS_TEXT,
    RECORDED_TYPE,
    ADDRESS_LINE,
    CONTACT,
    CONTACT_TYPE;

    private final String id = name().toLowerCase(Locale.ROOT).replace('_', '-');

    public String id() {
        return id;
    }

    /** True when a table may have any number of these, each with its own value. */
    @Internal
    public boolean repeats() {
        return switch (this) {
            case IDENTIFIER, IDENTIFIER_TYPE, ADDRESS_LINE, CONTACT, CONTACT_TYPE -> true;
            default -> false;
        };
    }
}
