package au.bowerbird.ledger;

import au.bowerbird.change.Internal;

/** The facts that the ledger keeps of a person. These names are stored, so do not rename them. */
@Internal
public enum Topic {
    NAMES,
    ADDRESSES,
    TELECOMS,
    BIRTH_DATE,
    GENDER,
    INDIGENOUS_STATUS,
    DEATH,
    MULTIPLE_BIRTH,
    LANGUAGE,
    ACTIVE,
    DVA,
    MEDICARE,
    SEX_AT_BIRTH,
    RECORDED,
    GENDER_IDENTITY,
    PRONOUNS,
    CLINICAL_SEX,
    /** Merges, links and changes of number. They are kept for their order, and resolve to nothing. */
    EVENTS;

    /** Whether only the person themselves can say this fact. */
    public boolean isAboutSelf() {
        return this == GENDER_IDENTITY || this == PRONOUNS;
    }

    public boolean isList() {
        return this == NAMES || this == ADDRESSES || this == TELECOMS || this == RECORDED || this == CLINICAL_SEX;
    }

    /** A source's entries in one scope are one claim. PID-8 is apart from what the same source states outright. */
    String scopeOf(String slot) {
        return (isList() && this != CLINICAL_SEX) || Slots.isSexField(slot) ? slot : "";
    }

    /** 1980 agrees with 1980-04-03, a death with its date, and a Medicare card with a person's place on it. */
    public boolean agrees(String answer, String other) {
        boolean mayBeVague = (this == BIRTH_DATE || this == DEATH || this == MULTIPLE_BIRTH || this == MEDICARE)
                && !answer.isEmpty()
                && !other.isEmpty();
        return mayBeVague ? answer.startsWith(other) || other.startsWith(answer) : answer.equals(other);
    }
}
