package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.meaning.SexField;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A table as it is found, even one that would be refused. */
@Internal
public final class TableView {
    private final Table table;
    private final Source source;
    private final Survey survey;
    private final RowSorting sorting;

    public TableView(Path file, Source source) throws IOException {
        this.table = Table.find(file, source);
        this.source = source;
        this.sorting = new RowSorting(table, source.tableSettings().columns());
        this.survey = new Survey(table, source.tableSettings());
    }

    public String layout() {
        int first = table.firstHeaderRow();
        int last = table.lastHeaderRow();
        return table.layout().words()
                + (first == 0
                        ? ", with no header"
                        : first == last
                                ? ", with its header in row " + first
                                : ", with its header in rows " + first + " to " + last);
    }

    public boolean hasHeader() {
        return table.header().width() > 0;
    }

    /** When the table has no header, each name is empty. */
    public List<String> names() {
        return hasHeader()
                ? table.header().names()
                : IntStream.range(0, table.cells()).mapToObj(place -> "").toList();
    }

    public Optional<Column> columnAt(int place) {
        return table.header().columnAt(place);
    }

    /** Gives each row that has the header's cells, cleaned. A cell that says nothing is empty. */
    public void rows(Consumer<List<String>> rows) throws IOException {
        int width = names().size();
        sorting.sort(
                line -> {
                    if (line.fault().isEmpty()) {
                        survey.add(line);
                        rows.accept(IntStream.range(0, width)
                                .mapToObj(place -> Cells.clean(line.cell(place)))
                                .map(cell -> Cells.isNull(cell) ? "" : cell)
                                .toList());
                    }
                },
                (number, why) -> {});
    }

    /** Whether the dates are not in the order that the source declares. Ask after the last row. */
    public boolean contradictsDateOrder() {
        return survey.dateFault(sorting::wordsOver) != null;
    }

    /** Whether some dates could be in either order, and none shows which. Ask after the last row. */
    public boolean leavesDateOrderOpen() {
        return survey.isOrderUnproven();
    }

    /** Whether a column's header or hint says that 1 is female, or 2 male. Ask after the last row. */
    public boolean reversesDigits(int place) {
        return SexDigits.areReversedIn(sorting.wordsOver(place));
    }

    public SexField sexAndGender(List<String> row, Findings findings) {
        return new SexAndGenderColumns(new RowValues(table.header(), row, source, findings)).read();
    }
}
