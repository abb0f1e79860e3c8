package au.bowerbird.change;

import static java.util.Objects.requireNonNull;

/** A record that cannot be applied. The message may quote patient data, so it is never logged. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public enum Reason {
        UNREADABLE,
        MISSING_FIELD,
        BAD_VALUE,
        UNSUPPORTED_TYPE,
        UNSUPPORTED_EVENT,
        UNSUPPORTED_PROCESSING_ID,
        UNSUPPORTED_VERSION,
        TOO_LARGE,
        /** Its keys do not lead to one patient. */
        AMBIGUOUS_PATIENT,
        /** Its FHIR breaks a profile. */
        INVALID,
        /** Our fault, not the record's: the sender should try again. */
        UNAVAILABLE
    }

    private final Reason reason;
    private final String field;

    public Refusal(Reason reason, String field, String cause) {
        super(cause, null, false, false);
        this.reason = reason;
        this.field = field;
    }

    public Reason reason() {
        return reason;
    }

    /** Returns the field, like {@code PID-3}, or a column's header. */
    public String field() {
        return field;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
