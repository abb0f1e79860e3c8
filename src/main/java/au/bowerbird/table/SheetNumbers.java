package au.bowerbird.table;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** A workbook's numbers as text: dates in ISO form, and others with the zeros that their format shows. */
final class SheetNumbers {
    /** Excel keeps no more digits than this, so a longer number may have been rounded. */
    private static final int EXACT_DIGITS = 15;

    private static final int DAYS_FROM_1900_TO_1904 = 1462;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

    private final boolean countsFrom1904;
    private final Map<String, Boolean> dateFormats = new HashMap<>();

    SheetNumbers(boolean countsFrom1904) {
        this.countsFrom1904 = countsFrom1904;
    }

    String text(BigDecimal value, int formatId, String format) {
        BigDecimal number = value.stripTrailingZeros();
        if (number.precision() - number.scale() > EXACT_DIGITS || Math.abs(number.scale()) > 30) {
            return number.movePointLeft(number.precision() - number.scale() - 1).stripTrailingZeros() + "E"
                    + String.format("%+d", number.precision() - number.scale() - 1);
        }
        if (isDate(formatId, format)) {
            LocalDateTime time = Dates.ofSerial(number.doubleValue() + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0));
            if (time != null) {
                return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                        ? time.toLocalDate().toString()
                        : time.toString();
            }
        }
        String digits = number.toPlainString();
        return number.scale() <= 0 && number.signum() >= 0 && format.contains("00") ? shown(digits, format) : digits;
    }

    /** ECMA-376 part 1, 18.8.30, lists the built-in formats. */
    private boolean isDate(int id, String format) {
        return (id >= 14 && id <= 17)
                || id == 22
                || (id >= 27 && id <= 36)
                || (id >= 50 && id <= 58)
                || dateFormats.computeIfAbsent(
                        format,
                        custom ->
                                StringUtils.containsAny(LITERALS.matcher(custom).replaceAll(""), "dDyY"));
    }

    /** A whole number in a format of zeros and fixed text, such as {@code 0000\ 000\ 000} or {@code "UR"000000}. */
    private static String shown(String digits, String format) {
        if (!LITERALS.matcher(format).replaceAll("").matches("[0 ()-]+") || StringUtils.containsAny(format, "[_*")) {
            return digits;
        }
        StringBuilder shown = new StringBuilder();
        int left = digits.length();
        int firstDigit = 0;
        boolean quoted = false;
        for (int i = format.length() - 1; i >= 0; i--) {
            char c = format.charAt(i);
            quoted ^= c == '"';
            if (c == '0' && !quoted && !format.startsWith("\\", i - 1)) {
                shown.append(left > 0 ? digits.charAt(--left) : '0');
                firstDigit = shown.length();
            } else if (c != '"' && c != '\\') {
                shown.append(c);
            }
        }
        return shown.reverse()
                .insert(shown.length() - firstDigit, digits, 0, left)
                .toString();
    }
}
