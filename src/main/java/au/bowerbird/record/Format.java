package au.bowerbird.record;

/** What a record's bytes are. The journal stores these names. */
public enum Format {
    HL7,
    ROW,
    /** An operator's {@link Decision}. */
    DECISION
}
