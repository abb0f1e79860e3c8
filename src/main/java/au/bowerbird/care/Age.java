package au.bowerbird.care;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import java.time.OffsetDateTime;
import org.hl7.fhir.r4.model.BaseDateTimeType;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** How a message's version compares with the stored one. */
@Internal
public enum Age {
    OLDER,
    /** Their times are equal, or one has none. */
    SAME,
    NEWER;

    /** Compares two FHIR times, either of which may be empty. A day is the same age as any time in it. */
    public static Age of(String sent, String stored) {
        if (sent.equals(stored)) {
            return SAME;
        }
        int order = sent.contains("T") && stored.contains("T")
                ? OffsetDateTime.parse(sent)
                        .toInstant()
                        .compareTo(OffsetDateTime.parse(stored).toInstant())
                : Elements.isBefore(sent, stored) ? -1 : Elements.isBefore(stored, sent) ? 1 : 0;
        return order < 0 ? OLDER : order > 0 ? NEWER : SAME;
    }

    /** Where the times do not decide, the order of arrival does. */
    public Age unless(boolean overtaken) {
        return this == SAME && overtaken ? OLDER : this;
    }

    public static String text(@Nullable Type time) {
        return time instanceof BaseDateTimeType value && value.hasValue() ? value.getValueAsString() : "";
    }

    public static boolean isSameTime(String one, String other) {
        return one.equals(other) || (one.contains("T") && other.contains("T") && of(one, other) == SAME);
    }
}
