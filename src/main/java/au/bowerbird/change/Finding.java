package au.bowerbird.change;

import org.jspecify.annotations.Nullable;

/**
 * A warning about one field of a record. The cause may quote patient data, so it is never logged.
 *
 * @param table for an unmapped code, the code table that lacks it
 * @param code for an unmapped code, the code as sent
 */
public record Finding(Kind kind, String field, String cause, @Nullable String table, @Nullable String code) {
    public enum Kind {
        UNMAPPED_CODE,
        LEFT_OUT,
        CONFLICT,
        /** Used, though it breaks the standard. */
        IRREGULAR
    }
}
