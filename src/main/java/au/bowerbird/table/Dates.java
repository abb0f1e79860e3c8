package au.bowerbird.table;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.source.TableSettings;
import au.bowerbird.source.TableSettings.DateFormat;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads every ordinary spelling of a date. What could be two dates is settled by the source's settings, or not read. */
record Dates(TableSettings settings, ZoneId zone) {
    /**
     * @param date in FHIR's form, which may stop at the year or the month
     * @param time absent at midnight, which is taken as padding
     */
    record Moment(String date, @Nullable OffsetDateTime time) {}

    /** Its message follows the quoted cell, as in "'31/2/1980' is not a real date". */
    static final class Unreadable extends Exception {
        private static final long serialVersionUID = 1L;

        Unreadable(String cause) {
            super(cause, null, false, false);
        }
    }

    private static final int EARLIEST_YEAR = 1850;
    private static final int LONGEST = 64;
    private static final String NOT_A_DATE = "is not a date like 25/12/1975 or 1975-12-25";
    private static final Pattern TIME = Pattern.compile(
            "(?:T|,? (?:AT )?|:)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.:,]\\d+)?)? ?(?:(?<half>[AP])\\.?M\\.?)?"
                    + " ?(?<offset>Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?$");
    private static final Pattern COMPACT_TIME = Pattern.compile("^(\\d{8})T?(\\d\\d)(\\d\\d)(\\d\\d)?(?=$|[Z+.-])");
    /** A date with a zone, as in XML; and the year after the time, as Java and Unix print it. */
    private static final Pattern ZONED_DATE = Pattern.compile("^(\\d{4}-\\d\\d-\\d\\d)(?:Z|[+-]\\d\\d:\\d\\d)$");

    private static final Pattern YEAR_AFTER_TIME = Pattern.compile(" 00:00:00(?: [A-Z]{3,4})?( \\d{4})$");
    private static final Pattern NOISE =
            Pattern.compile("^(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*|(?<=\\d)(?:ST|ND|RD|TH)\\b|\\b(?:OF|THE)\\b");
    private static final Pattern PART = Pattern.compile("\\d+|[^\\d\\s,./\\\\'–‑-]+");
    private static final Pattern SERIAL = Pattern.compile("\\d{1,5}(\\.\\d+)?");
    private static final Pattern YEAR_LAST =
            Pattern.compile("(?:(\\d\\d?)[-/. ]+(\\d\\d?)[-/. ]+|(\\d\\d?)(\\d\\d))(?:19|20)\\d\\d(?:[ T,].*)?");

    /** How Access, ODBC and SQL quote a date. */
    private static final Pattern LITERAL = Pattern.compile("^#(.*)#$|^(?:\\{D|\\{TS|DATE|TIMESTAMP) ?'(.*)'}?$");
    /** Oracle and Db2 put dots in a time. */
    private static final Pattern DOTTED_TIME =
            Pattern.compile("(?<=\\d\\d)[ -](\\d\\d?)\\.(\\d\\d)\\.(\\d\\d)(?=(?:\\.\\d+)?(?: ?[AP]M)?(?: \\S+)?$)");

    private static final Pattern ZONE_NAME = Pattern.compile("(?<=[\\dM]) (A[ECW][SD]T|AUSTRALIA/\\w+)$");
    private static final Map<String, String> OFFSETS =
            Map.of("AEST", "+10:00", "AEDT", "+11:00", "ACST", "+09:30", "ACDT", "+10:30", "AWST", "+08:00");
    private static final List<ZoneId> AUSTRALIA = Stream.of(
                    "Sydney", "Brisbane", "Adelaide", "Darwin", "Perth", "Hobart")
            .map(city -> ZoneId.of("Australia/" + city))
            .toList();
    /** The first and last days that databases and spreadsheets can hold, and what clerks type. */
    private static final Pattern STAND_IN = Pattern.compile(
            "(?i)(?:(?:0001|1753|1800|1899|1900)\\W?0?1\\W?0?[01]|0?[01]\\W?(?:0?1|jan\\w*)\\W?(?:0001|1753|1800|1899|1900)|jan\\w* +0?1,? (?:1753|1800|1900)"
                    + "|(?:1840|1899|2099|2999|4712|9999)\\W?12\\W?3[01]|(?:3[01]\\W?(?:12|dec\\w*)|12\\W?3[01])\\W?(?:1840|1899|2099|2999|4712|9999)"
                    + "|0?9\\W?0?9\\W?9999|9999\\W?09\\W?09|11\\W?11\\W?1111|1111\\W?11\\W?11|99\\W?99\\W?99(?:99)?|9999\\W99\\W99|[0\\W]{1,10})(?:[ T:].*|0{4,6}|Z)?");

    static boolean isStandIn(String cell) {
        return STAND_IN.matcher(cell).matches();
    }

    /** Which orders a cell like 25/12/1975 allows. */
    enum Order {
        DAY_FIRST,
        MONTH_FIRST,
        EITHER,
        /** It is no such date, or is the same date both ways. */
        NO_MATTER
    }

    static Order orderOf(String cell) {
        Matcher date = cell.length() < 7 || !Character.isDigit(cell.charAt(0)) ? null : YEAR_LAST.matcher(cell);
        if (date == null || !date.matches()) {
            return Order.NO_MATTER;
        }
        int first = Integer.parseInt(requireNonNullElse(date.group(1), date.group(3)));
        int second = Integer.parseInt(requireNonNullElse(date.group(2), date.group(4)));
        if (first == second
                || Math.min(first, second) < 1
                || Math.min(first, second) > 12
                || Math.max(first, second) > 31) {
            return Order.NO_MATTER;
        }
        return first > 12 ? Order.DAY_FIRST : second > 12 ? Order.MONTH_FIRST : Order.EITHER;
    }

    /** Excel counts days from 1900, which it takes for a leap year. */
    static @Nullable LocalDateTime ofSerial(double days) {
        return days < 1 || days > 2_958_465
                ? null
                : LocalDate.of(1899, 12, days < 61 ? 31 : 30).atStartOfDay().plusSeconds(Math.round(days * 86_400));
    }

    Moment read(String cell) throws Unreadable {
        if (cell.length() > LONGEST) {
            throw new Unreadable(NOT_A_DATE);
        }
        String text = SERIAL.matcher(cell).matches() ? ofNumber(cell) : plainer(cell.toUpperCase(Locale.ROOT));
        Matcher time = TIME.matcher(text);
        try {
            return time.find() ? withTime(date(text.substring(0, time.start())), time) : new Moment(date(text), null);
        } catch (DateTimeException e) {
            throw new Unreadable("is not a real date");
        }
    }

    /** A short number is a year, unless the source counts days. */
    private String ofNumber(String number) throws Unreadable {
        if (settings.dateFormat() == DateFormat.EXCEL_SERIAL) {
            LocalDateTime time = ofSerial(Double.parseDouble(number));
            return time == null ? number : time.toString();
        }
        if (number.matches("\\d{5}.*")) {
            throw new Unreadable(
                    "may be a spreadsheet's count of days; format the column as dates, or set table.date-format to excel-serial in the source file");
        }
        if (number.contains(".")) {
            throw new Unreadable(NOT_A_DATE);
        }
        return number;
    }

    private static String plainer(String written) {
        String text = LITERAL.matcher(written).replaceFirst("$1$2");
        text = DOTTED_TIME.matcher(text).replaceFirst(" $1:$2:$3");
        text = ZONE_NAME.matcher(text).replaceFirst(name -> OFFSETS.getOrDefault(name.group(1), ""));
        String dateFirst = YEAR_AFTER_TIME
                .matcher(ZONED_DATE.matcher(text).replaceFirst("$1"))
                .replaceFirst("$1");
        return COMPACT_TIME
                .matcher(dateFirst)
                .replaceFirst(time -> "$1T$2:$3:" + requireNonNullElse(time.group(4), "00"));
    }

    private String date(String text) throws Unreadable {
        List<String> parts = new ArrayList<>();
        PART.matcher(NOISE.matcher(text).replaceAll(" ")).results().forEach(part -> parts.add(part.group()));
        String shape = String.join(" ", parts.stream().map(Dates::shapeOf).toList());
        boolean yearFirst = settings.dateFormat() == DateFormat.YEAR_FIRST;
        return switch (shape) {
            case "yyyy" -> String.valueOf(year(parts.get(0)));
            case "yyyy n", "yyyy month" -> day(parts.get(0), parts.get(1), "1").substring(0, 7);
            case "n yyyy", "month yyyy" -> day(parts.get(1), parts.get(0), "1").substring(0, 7);
            case "yyyy n n", "yyyy month n" -> day(parts.get(0), parts.get(1), parts.get(2));
            case "n month yyyy" -> day(parts.get(2), parts.get(1), parts.get(0));
            case "n month n" -> day(parts.get(yearFirst ? 0 : 2), parts.get(1), parts.get(yearFirst ? 2 : 0));
            case "month n yyyy", "month n n" -> day(parts.get(2), parts.get(0), parts.get(1));
            case "n n yyyy", "n n n" -> inOrder(parts.get(0), parts.get(1), parts.get(2));
            case "digits" -> compact(parts.get(0));
            default -> throw new Unreadable(NOT_A_DATE);
        };
    }

    private static String shapeOf(String part) {
        if (part.charAt(0) < '0' || part.charAt(0) > '9') {
            return "month";
        }
        return part.length() <= 2 ? "n" : part.length() == 4 ? "yyyy" : "digits";
    }

    /** YYYYMMDD and DDMMYYYY cannot be confused, since no month is 18, 19 or 20. */
    private String compact(String digits) throws Unreadable {
        if (digits.matches("\\d{3,4}(18|19|20)\\d\\d")) {
            int year = digits.length() - 4;
            return inOrder(digits.substring(0, year - 2), digits.substring(year - 2, year), digits.substring(year));
        }
        return switch (digits.length()) {
            case 8 -> day(digits.substring(0, 4), digits.substring(4, 6), digits.substring(6));
            case 6 -> inOrder(digits.substring(0, 2), digits.substring(2, 4), digits.substring(4));
            default -> throw new Unreadable(NOT_A_DATE);
        };
    }

    private String inOrder(String first, String second, String third) throws Unreadable {
        if (settings.dateFormat() == DateFormat.YEAR_FIRST && third.length() <= 2) {
            return day(first, second, third);
        }
        boolean monthFirst = settings.dateFormat() == DateFormat.MONTH_FIRST;
        String month = monthFirst ? first : second;
        String day = monthFirst ? second : first;
        if (Integer.parseInt(month) > 12 && Integer.parseInt(day) <= 12) {
            throw new Unreadable("is not a real date when the " + (monthFirst ? "month" : "day")
                    + " comes first, as the source's table.date-format has it");
        }
        return day(third, month, day);
    }

    private String day(String year, String month, String day) throws Unreadable {
        int monthNumber = month(month);
        return LocalDate.of(year(year), monthNumber, Integer.parseInt(day)).toString();
    }

    private int year(String digits) throws Unreadable {
        int year = Integer.parseInt(digits);
        if (digits.length() == 2 && settings.firstYear() == 0) {
            throw new Unreadable(
                    "has a two-digit year; write all four digits, or set table.two-digit-years-from in the source file");
        }
        if (digits.length() == 2) {
            return settings.firstYear() + Math.floorMod(year - settings.firstYear(), 100);
        }
        if (year < EARLIEST_YEAR || year > 2200) {
            throw new Unreadable("is not in a possible year");
        }
        return year;
    }

    private static int month(String part) throws Unreadable {
        for (Month month : Month.values()) {
            if (part.length() >= 3 && month.name().startsWith(part)) {
                return month.getValue();
            }
        }
        if (!shapeOf(part).equals("n")) {
            throw new Unreadable(NOT_A_DATE);
        }
        return Integer.parseInt(part);
    }

    private Moment withTime(String date, Matcher written) throws Unreadable {
        int hour = Integer.parseInt(written.group("hour"));
        if (written.group("half") != null) {
            hour = hour % 12 + (written.group("half").equals("P") ? 12 : 0);
        }
        LocalDateTime local = LocalDate.parse(date)
                .atTime(
                        hour,
                        Integer.parseInt(written.group("minute")),
                        Integer.parseInt(requireNonNullElse(written.group("second"), "0")));
        if (local.toLocalTime().equals(LocalTime.MIDNIGHT)) {
            return new Moment(date, null);
        }
        String offset = written.group("offset");
        int seconds = (offset == null
                        ? zone.getRules().getOffset(local)
                        : ZoneId.of(offset).getRules().getOffset(local))
                .getTotalSeconds();
        // Before standard time a zone's offset had seconds, which FHIR cannot write.
        OffsetDateTime time = local.atOffset(ZoneOffset.ofTotalSeconds(seconds / 60 * 60));
        // A database that keeps dates as UTC may stand in any state, whatever the source's own zone.
        for (ZoneId place : Stream.concat(
                        Stream.of(zone), offset != null && seconds == 0 ? AUSTRALIA.stream() : Stream.of())
                .toList()) {
            LocalDateTime there = time.atZoneSameInstant(place).toLocalDateTime();
            if (there.toLocalTime().equals(LocalTime.MIDNIGHT)
                    && !there.toLocalDate().equals(local.toLocalDate())) {
                throw new Unreadable("is the start of " + there.toLocalDate() + " in " + place
                        + ", so it could mean either day; export the date without a time");
            }
        }
        return new Moment(date, time);
    }
}
