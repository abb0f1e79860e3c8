package au.bowerbird.hl7.mapping;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Period;
import org.jspecify.annotations.Nullable;

/**
 * HL7 times to FHIR's, with their own precision and offset. One that cannot be read is left out, with a warning.
 *
 * @param zone for a time with no offset: MSH-7's offset, or else the source's time zone
 */
record Times(ZoneId zone, Findings findings) {
    private static final Pattern DTM =
            Pattern.compile("(?<year>(?:1[89]|[2-9]\\d)\\d\\d)(?:(?<month>\\d\\d)(?:(?<day>\\d\\d)"
                    + "(?:(?<hour>\\d\\d)(?:(?<minute>\\d\\d)(?:(?<second>\\d\\d)(?<fraction>\\.\\d{1,9})?)?)?)?)?)?"
                    + "(?<offset>[+-](?:0\\d|1[0-3]|14(?=00))[0-5]\\d)?");
    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

    static Times of(Hl7Message message, ZoneId sourceZone, Findings findings) {
        Matcher sent = DTM.matcher(message.msh().text(7));
        return new Times(
                sent.matches() && sent.group("offset") != null ? ZoneOffset.of(sent.group("offset")) : sourceZone,
                findings);
    }

    @Nullable
    DateTimeType of(Segment segment, int field) {
        return of(segment.text(field), segment.at(field));
    }

    @Nullable
    DateTimeType of(String sent, String field) {
        String time = fhirForm(sent, field);
        return time == null ? null : new DateTimeType(time);
    }

    Change<DateTimeType> change(Segment segment, int field) {
        return segment.clears(field)
                ? Change.clear(segment.at(field))
                : Change.set(of(segment, field), segment.at(field));
    }

    /** A birth date is never shifted by an offset. A time of midnight is taken as padding. */
    Change<DateType> birthDate(Segment segment, int field) {
        if (segment.clears(field)) {
            return Change.clear(segment.at(field));
        }
        String sent = segment.text(field);
        String time = fhirForm(sent, segment.at(field));
        if (time == null && sent.matches("\\d{8}.+")) {
            time = new Times(zone, new Findings()).fhirForm(sent.substring(0, 8), ""); // only its time may be wrong
        }
        if (time == null) {
            return Change.silent();
        }
        DateType date = new DateType(time.substring(0, Math.min(time.length(), 10)));
        if (time.contains("T") && !time.contains("T00:00:00")) {
            date.addExtension(Uris.BIRTH_TIME, new DateTimeType(time));
        }
        return Change.set(date, segment.at(field));
    }

    /** A DR. */
    @Nullable
    Period range(Value range, String field) {
        return period(range.text(1), range.text(2), field);
    }

    @Nullable
    Period period(String from, String to, String field) {
        DateTimeType start = of(from, field);
        DateTimeType end = of(to, field);
        Period period = Elements.period(start, end);
        if (period == null && start != null) {
            findings.leftOut(field, "the period ends before it starts");
        }
        return period;
    }

    private @Nullable String fhirForm(String sent, String field) {
        if (sent.isEmpty()) {
            return null;
        }
        Matcher dtm =
                DTM.matcher(sent.length() == 10 && ISO_DATE.matcher(sent).matches() ? sent.replace("-", "") : sent);
        try {
            if (dtm.matches()) {
                return fhirForm(dtm);
            }
            findings.leftOut(field, Findings.quote(sent) + " is not a time of the form YYYYMMDDHHMMSS");
        } catch (DateTimeException e) {
            findings.leftOut(field, Findings.quote(sent) + " is not a real date or time");
        }
        return null;
    }

    private String fhirForm(Matcher dtm) {
        LocalDateTime local = LocalDateTime.of(
                number(dtm, "year", 0),
                number(dtm, "month", 1),
                number(dtm, "day", 1),
                number(dtm, "hour", 0),
                number(dtm, "minute", 0),
                number(dtm, "second", 0));
        String text = local.getSecond() == 0 ? local + ":00" : local.toString();
        if (dtm.group("hour") == null) {
            return text.substring(0, dtm.group("day") != null ? 10 : dtm.group("month") != null ? 7 : 4);
        }
        ZoneOffset offset =
                dtm.group("offset") == null ? zone.getRules().getOffset(local) : ZoneOffset.of(dtm.group("offset"));
        // Before standard time a zone's offset had seconds, which FHIR cannot write.
        ZoneOffset inMinutes = ZoneOffset.ofTotalSeconds(offset.getTotalSeconds() / 60 * 60);
        return text
                + requireNonNullElse(dtm.group("fraction"), "")
                + (inMinutes.equals(ZoneOffset.UTC) ? "+00:00" : inMinutes.getId());
    }

    private static int number(Matcher dtm, String group, int fallback) {
        String digits = dtm.group(group);
        return digits == null ? fallback : Integer.parseInt(digits);
    }
}
