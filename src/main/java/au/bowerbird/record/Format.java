package au.bowerbird.record;

/** What a record's bytes are. These names are stored, so do not rename them. */
public enum Format {
    HL7,
    ROW,
    /** An operator's {@link Decision}. */
    DECISION
}
