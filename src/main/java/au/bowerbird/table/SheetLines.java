package au.bowerbird.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;

/** A worksheet's cells as text: dates in ISO form, and numbers with the zeros that their format shows. */
final class SheetLines implements Lines {
    /** Excel keeps no more digits than this, so a longer number may have been rounded. */
    private static final int EXACT_DIGITS = 15;

    private static final int DAYS_FROM_1900_TO_1904 = 1462;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");

    private final ReadableWorkbook workbook;
    private final int sheet;
    private final Map<String, Boolean> dateFormats = new HashMap<>();
    private @Nullable Iterator<org.dhatim.fastexcel.reader.Row> rows;

    SheetLines(Path file, int sheet) {
        try {
            this.workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
        } catch (IOException | RuntimeException e) {
            throw Workbook.damaged();
        }
        this.sheet = sheet;
    }

    @Override
    public @Nullable Line next() {
        try {
            if (rows == null) {
                rows = workbook.getSheet(sheet).orElseThrow().openStream().iterator();
            }
            if (!rows.hasNext()) {
                return null;
            }
            var row = rows.next();
            List<String> cells = new ArrayList<>();
            row.forEach(cell -> cells.add(cell == null ? "" : text(cell)));
            return new Line(row.getRowNum(), cells);
        } catch (IOException | RuntimeException e) {
            throw Workbook.damaged();
        }
    }

    @Override
    public void close() throws IOException {
        workbook.close();
    }

    private String text(Cell cell) {
        Object value = cell.getValue();
        if (value instanceof BigDecimal number) {
            return number(
                    number,
                    Objects.requireNonNullElse(cell.getDataFormatId(), 0),
                    Objects.requireNonNullElse(cell.getDataFormatString(), ""));
        }
        if (value == null && StringUtils.isEmpty(cell.getRawValue()) && cell.getFormula() != null) {
            return "#VALUE!"; // a formula that was never calculated
        }
        return value instanceof Boolean
                ? value.toString()
                : Objects.toString(value, Objects.toString(cell.getRawValue(), ""));
    }

    private String number(BigDecimal value, int formatId, String format) {
        BigDecimal number = value.stripTrailingZeros();
        if (number.precision() - number.scale() > EXACT_DIGITS || Math.abs(number.scale()) > 30) {
            return number.movePointLeft(number.precision() - number.scale() - 1).stripTrailingZeros() + "E"
                    + String.format("%+d", number.precision() - number.scale() - 1);
        }
        if (isDate(formatId, format)) {
            LocalDateTime time =
                    Dates.ofSerial(number.doubleValue() + (workbook.isDate1904() ? DAYS_FROM_1900_TO_1904 : 0));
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
