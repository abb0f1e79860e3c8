package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.logging.Loggable;

/**
 * Why a record was refused, ignored or held.
 *
 * @param reason one of a small set of words, safe to log and to group by
 * @param text may hold patient data
 */
public record Cause(String reason, String field, String text) {
    public static final Cause UNSUPPORTED =
            new Cause(Refusal.Reason.UNSUPPORTED_TYPE.name(), "MSH-9", "its source's file says to ignore this type");

    @Internal
    public static final String BY_OPERATOR = "OPERATOR";

    public static Cause of(Refusal refusal) {
        return new Cause(refusal.reason().name(), refusal.field(), refusal.getMessage());
    }

    /** Leaves out the text. */
    public String forLog() {
        return (reason + " " + Loggable.name(field)).strip();
    }
}
