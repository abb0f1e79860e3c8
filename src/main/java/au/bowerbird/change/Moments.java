package au.bowerbird.change;

import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import org.hl7.fhir.r4.model.BaseDateTimeType;

/** FHIR times as epoch milliseconds, whatever this machine's time zone. */
@Internal
public final class Moments {
    /** A date has no offset. This one is within three hours of all Australia. */
    private static final ZoneOffset FOR_DATES = ZoneOffset.ofHours(10);

    private Moments() {}

    public static long startOf(BaseDateTimeType time) {
        String text = time.getValueAsString();
        return text.contains("T")
                ? endOf(time)
                : LocalDate.parse((text + "-01-01").substring(0, 10))
                        .atStartOfDay()
                        .toInstant(FOR_DATES)
                        .toEpochMilli();
    }

    /** The last moment of a year, month or day, so that what is dated today is no older than this morning's message. */
    public static long endOf(BaseDateTimeType time) {
        String text = time.getValueAsString();
        if (text.contains("T")) {
            return instantOf(text).toInstant().toEpochMilli();
        }
        LocalDate next =
                switch (time.getPrecision()) {
                    case YEAR -> Year.parse(text).plusYears(1).atDay(1);
                    case MONTH -> YearMonth.parse(text).plusMonths(1).atDay(1);
                    default -> LocalDate.parse(text).plusDays(1);
                };
        return next.atStartOfDay().toInstant(FOR_DATES).toEpochMilli() - 1;
    }

    /** The general parser is slow, and nearly every time is like 2026-03-01T09:30:00+11:00. */
    private static OffsetDateTime instantOf(String text) {
        if (text.length() != "yyyy-mm-ddThh:mm:ss+hh:mm".length() || text.charAt(19) == '.') {
            return OffsetDateTime.parse(text);
        }
        return OffsetDateTime.of(
                Integer.parseInt(text, 0, 4, 10),
                Integer.parseInt(text, 5, 7, 10),
                Integer.parseInt(text, 8, 10, 10),
                Integer.parseInt(text, 11, 13, 10),
                Integer.parseInt(text, 14, 16, 10),
                Integer.parseInt(text, 17, 19, 10),
                0,
                ZoneOffset.of(text.substring(19)));
    }
}
