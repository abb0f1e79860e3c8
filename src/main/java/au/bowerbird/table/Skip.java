package au.bowerbird.table;

import au.bowerbird.change.Internal;

/** Why a row is no record. */
@Internal
public enum Skip {
    EMPTY("empty", false),
    TITLE("above the header", false),
    RULE("a rule or a count of rows", false),
    REPEAT("the header or a title again", false),
    LABELS("labels or hints under the header", false),
    FOOTER("a total or a footer, not a patient", true),
    ABOVE("like a patient, but above the header", true);

    private final String why;
    private final boolean warns;

    Skip(String why, boolean warns) {
        this.why = why;
        this.warns = warns;
    }

    public String why() {
        return why;
    }

    /** True if the row also gets a warning, since a person should look at it. */
    public boolean warns() {
        return warns;
    }
}
