package au.bowerbird.source;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How a source's tables are read. docs/formats.md describes each setting. Empty text, 0 and null mean "not given".
 *
 * @param header the columns' names, for files that have no header row
 * @param firstYear the first of the hundred years that a two-digit year can stand for
 * @param empty its own words for an empty cell
 * @param widths of the columns, in text that has no separator
 */
public record TableSettings(
        ColumnNames columns,
        List<String> header,
        DateFormat dateFormat,
        int firstYear,
        @Nullable Charset encoding,
        String separator,
        String sheet,
        Set<String> empty,
        int recordNumberDigits,
        List<Integer> widths) {

    public TableSettings(
            ColumnNames columns,
            List<String> header,
            DateFormat dateFormat,
            int firstYear,
            @Nullable Charset encoding,
            String separator,
            String sheet,
            Set<String> empty,
            int recordNumberDigits) {
        this(columns, header, dateFormat, firstYear, encoding, separator, sheet, empty, recordNumberDigits, List.of());
    }

    /** How to read a date that is all numbers and does not start with a four-digit year. */
    public enum DateFormat {
        DAY_FIRST,
        MONTH_FIRST,
        YEAR_FIRST,
        /** A count of days, as Excel keeps dates. */
        EXCEL_SERIAL
    }

    static TableSettings read(YamlNode table, ColumnNames common) {
        table.allowing(
                "columns",
                "header",
                "date-format",
                "two-digit-years-from",
                "encoding",
                "separator",
                "sheet",
                "empty",
                "record-number-digits",
                "widths");
        YamlNode separator = table.get("separator");
        return new TableSettings(
                common.with(table.get("columns")),
                table.get("header").items().stream().map(YamlNode::text).toList(),
                dateFormat(table.get("date-format")),
                number(table.get("two-digit-years-from"), "(19|20)\\d\\d", "a year like 1930"),
                encoding(table.get("encoding")),
                separator.isPresent()
                        ? separator
                                .matching("tab|[^\\w\"]", "one punctuation mark, or tab")
                                .replace("tab", "\t")
                        : "",
                table.get("sheet").textOr(""),
                table.get("empty").items().stream().map(YamlNode::text).collect(Collectors.toUnmodifiableSet()),
                number(table.get("record-number-digits"), "[1-9]\\d?", "a number of digits"),
                table.get("widths").items().stream()
                        .map(width -> number(width, "[1-9]\\d{0,3}", "a number of characters"))
                        .toList());
    }

    /** A pattern such as MM/dd/yyyy says no more than its order, since every ordinary spelling is read. */
    private static DateFormat dateFormat(YamlNode format) {
        String pattern = format.textOr("");
        if (pattern.matches("(?i)d+\\W*m+\\W*y+")) {
            return DateFormat.DAY_FIRST;
        }
        if (pattern.matches("(?i)m+\\W*d+\\W*y+")) {
            return DateFormat.MONTH_FIRST;
        }
        return pattern.matches("(?i)y+\\W*m+\\W*d+") ? DateFormat.YEAR_FIRST : format.constantOr(DateFormat.DAY_FIRST);
    }

    private static int number(YamlNode node, String pattern, String expected) {
        return node.isPresent() ? Integer.parseInt(node.matching(pattern, expected)) : 0;
    }

    private static @Nullable Charset encoding(YamlNode name) {
        try {
            return name.isPresent() ? Charset.forName(name.text()) : null;
        } catch (IllegalArgumentException e) {
            throw name.error("'" + name.text() + "' is not an encoding like UTF-8, windows-1252 or MacRoman");
        }
    }
}
