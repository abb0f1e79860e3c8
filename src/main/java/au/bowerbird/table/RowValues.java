package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** A row's cells by what they hold. Each reader gives empty text for a cell that says nothing, or cannot be used. */
record RowValues(Header header, List<String> cells, Source source, Findings findings) {
    /** As in HL7, a cell that holds two quotes clears its fact. */
    private static final String CLEAR = "\"\"";
    /** Without these a row could be taken for another person, so a fault in one refuses the row. */
    private static final Set<Column> ESSENTIAL = EnumSet.of(
            Column.RECORD_NUMBER,
            Column.AUTHORITY,
            Column.ALIAS_OF,
            Column.MERGED_INTO,
            Column.FAMILY_NAME,
            Column.GIVEN_NAMES,
            Column.FULL_NAME,
            Column.BIRTH_DATE);

    /** A name or a place, which may really be Na, None or Null. */
    String words(Column column) {
        String words = read(column, Cells::isFiller);
        if (Cells.looksGarbled(words)) {
            findings.irregular(
                    field(column), Findings.quote(words) + " looks garbled by an earlier program; kept as sent");
        }
        return words;
    }

    /** Words that a patient may well not have, so that "None" and the like say nothing. */
    String optionalWords(Column column) {
        String words = words(column);
        return Cells.isStandIn(words) ? "" : words;
    }

    /** Returns the same row, in which the column has only its cell at that place. */
    RowValues only(Column column, int place) {
        return new RowValues(header.only(column, place), cells, source, findings);
    }

    /** A number, a date or an email address. */
    String value(Column column) {
        return read(column, cell -> Cells.isFiller(cell) || Cells.isWordForNothing(cell));
    }

    /** A code or an answer. "N/A" is one only if the code table says so. */
    String code(Column column, String table) {
        return read(
                column,
                cell -> (Cells.isFiller(cell) || cell.equals("NA") || cell.equals("Null"))
                        && source.table(table).find(cell) == null);
    }

    /** A number whose every digit matters. */
    String digits(Column column) {
        String value = value(column);
        if (!Cells.hasExponent(value)) {
            return value;
        }
        String digits = ESSENTIAL.contains(column) ? "" : Cells.allDigits(value);
        return digits.isEmpty()
                ? unusable(
                        column,
                        Findings.quote(value)
                                + " was rounded or reformatted by a spreadsheet; export it again with the column as text")
                : digits;
    }

    String withZero(Column column, String digits) {
        findings.irregular(
                field(column),
                Findings.quote(digits) + " has lost its leading zero, as in a spreadsheet; the zero is put back");
        return "0" + digits;
    }

    /** The lines of a cell that has line breaks. */
    List<String> lines(Column column) {
        String words = optionalWords(column);
        List<String> lines = words.isEmpty()
                ? List.of()
                : first(column).lines().map(Cells::clean).toList();
        return lines.size() > 1 ? lines : List.of(words);
    }

    boolean clears(Column column) {
        return first(column).strip().equals(CLEAR);
    }

    /** The cell as it was saved. */
    String first(Column column) {
        return header.has(column) ? cells.get(header.places(column).get(0)) : "";
    }

    String field(Column column) {
        return header.name(column);
    }

    /** Refuses the row for an essential column, and otherwise leaves the cell out. */
    String unusable(Column column, String cause) {
        if (ESSENTIAL.contains(column)) {
            throw new Refusal(Refusal.Reason.BAD_VALUE, field(column), cause);
        }
        findings.leftOut(field(column), cause);
        return "";
    }

    private String read(Column column, Predicate<String> saysNothing) {
        String value = "";
        for (int place : header.places(column)) {
            String cell = Cells.clean(cells.get(place));
            if (cell.isEmpty()
                    || cell.equals(CLEAR)
                    || Cells.isNull(cell)
                    || source.tableSettings().empty().contains(cell)
                    || saysNothing.test(cell)) {
                continue;
            }
            if (cell.indexOf('\uFFFD') >= 0) {
                return unusable(
                        column,
                        Findings.quote(cell)
                                + " has bytes that are not in the file's encoding; save the file as UTF-8, or set table.encoding in the source file");
            }
            if (Cells.isError(cell)) {
                return unusable(column, Findings.quote(cell) + " is a spreadsheet's error or formula, not a value");
            }
            if (!value.isEmpty() && !value.equalsIgnoreCase(cell)) {
                return unusable(
                        column,
                        "the column " + Findings.quote(header.names().get(place)) + " is also the " + column.id()
                                + ", and differs; remove one, or choose one under table.columns in the source file");
            }
            value = value.isEmpty() ? cell : value;
        }
        return value;
    }
}
