package au.bowerbird.change;

import java.util.Arrays;
import java.util.Optional;

/** The sex and gender facts that are kept as extensions. None is ever inferred from another. */
public enum Fact {
    SEX_AT_BIRTH("sex-at-birth", Uris.RECORDED_SEX_OR_GENDER),
    RECORDED("recorded-sex-or-gender", Uris.RECORDED_SEX_OR_GENDER),
    GENDER_IDENTITY("gender-identity", Uris.EXTENSION + "individual-genderIdentity"),
    PRONOUNS("pronouns", Uris.EXTENSION + "individual-pronouns"),
    CLINICAL_SEX("clinical-sex", Uris.EXTENSION + "patient-sexParameterForClinicalUse");

    private final String id;
    private final String url;

    Fact(String id, String url) {
        this.id = id;
        this.url = url;
    }

    /** Returns the fact's name in mapping files, which is also the name of its code table. */
    public String id() {
        return id;
    }

    public String url() {
        return url;
    }

    public static Optional<Fact> named(String id) {
        return Arrays.stream(values()).filter(fact -> fact.id.equals(id)).findFirst();
    }
}
