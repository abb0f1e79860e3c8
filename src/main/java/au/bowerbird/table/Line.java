package au.bowerbird.table;

import java.util.List;

/**
 * A row of a file as it was saved, which may be a title, a header or a patient.
 *
 * @param number as a spreadsheet shows it
 * @param fault why it could not be split into cells, or empty
 */
record Line(int number, List<String> cells, String fault) {
    Line(int number, List<String> cells) {
        this(number, cells, "");
    }

    String cell(int index) {
        return index < cells.size() ? cells.get(index) : "";
    }
}
