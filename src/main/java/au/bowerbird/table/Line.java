package au.bowerbird.table;

import java.util.List;
import java.util.Set;

/**
 * A row of a file as it was saved, which may be a title, a header or a patient.
 *
 * @param number as a spreadsheet shows it
 * @param fault why it could not be split into cells, or empty
 * @param spanned the cells that are merged with the one on their left
 */
record Line(int number, List<String> cells, String fault, Set<Integer> spanned) {
    Line(int number, List<String> cells) {
        this(number, cells, "");
    }

    Line(int number, List<String> cells, String fault) {
        this(number, cells, fault, Set.of());
    }

    String cell(int index) {
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }

    /** The cells that are not empty, cleaned. */
    List<String> filled() {
        return cells.stream().map(Cells::clean).filter(cell -> !cell.isEmpty()).toList();
    }

    /** No cell is a number, a date or the like. */
    boolean isWords() {
        return fault.isEmpty() && filled().stream().noneMatch(Cells::looksLikeData);
    }
}
