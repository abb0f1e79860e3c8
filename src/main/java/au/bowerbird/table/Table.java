package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Source;
import au.bowerbird.source.TableSettings;
import au.bowerbird.table.HeaderSearch.Found;
import au.bowerbird.unpacking.FileKind;
import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Where a file's table is: its sheet or separator, and its header.
 *
 * @param firstHeaderRow 0, like the last, when no row of the file is a header
 * @param cells in its widest first row
 */
record Table(Layout layout, Header header, int firstHeaderRow, int lastHeaderRow, int cells) {
    /**
     * One way to read a file.
     *
     * @param words for a person
     * @param ragged true in a workbook, whose rows stop at their last value
     * @param encodingAssumed see {@link TextFile}
     */
    record Layout(String words, Lines.Opener opener, boolean ragged, boolean encodingAssumed) {}

    private static final Comparator<Table> BY_MERIT = Comparator.comparing(Table::header, HeaderSearch.BY_MERIT)
            .thenComparingInt(table -> table.firstHeaderRow == 0 ? table.cells : 0);

    static Table find(Path file, Source source) throws IOException {
        TableSettings settings = source.tableSettings();
        FileKind kind = FileKind.of(file);
        return switch (kind) {
            case XLSX -> inWorkbook(
                    kind, Workbook.sheets(file, source.fileSettings().sizeLimit()), settings);
            case XLS -> inWorkbook(kind, OldWorkbook.sheets(file), settings);
            case HTML -> inPage(TextFile.of(file, settings), settings);
            case TEXT -> inText(TextFile.of(file, settings), settings);
            case GZIP, ZIP, V2_XML -> throw Unread.refusal("this is " + kind.words() + ", not a table");
        };
    }

    /** @throws Refusal when the header is not that of a table of patients */
    void checkHeader() {
        if (cells == 0) {
            throw Unread.refusal("the file is empty");
        } else if (header.width() == 0) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    TableFile.HEADER,
                    "no row is a header that identifies the patient; add one with a column MRN or UR, or list the columns under table.header in the source file");
        }
        String found = header.names().stream()
                .filter(name -> !name.isEmpty())
                .limit(12)
                .map(Findings::quote)
                .collect(Collectors.joining(", "));
        if (!header.identifiesPatients()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    TableFile.HEADER,
                    "no column identifies the patient among " + found
                            + "; head the record number MRN or UR, or name its header under table.columns in the source file");
        } else if (!header.isOfPatients()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    TableFile.HEADER,
                    "only the identifier is a known column among " + found
                            + "; name the others under table.columns in the source file");
        }
    }

    private static Table inWorkbook(FileKind kind, List<Sheet> sheets, TableSettings settings) throws IOException {
        List<Table> tables = new ArrayList<>();
        List<String> names = new ArrayList<>();
        for (Sheet sheet : sheets) {
            if (settings.sheet().isEmpty()
                    ? sheet.isVisible()
                    : sheet.name().strip().equalsIgnoreCase(settings.sheet())) {
                String name = Findings.quote(sheet.name());
                Table table = in(new Layout(kind.words() + ", sheet " + name, sheet.opener(), true, false), settings);
                tables.add(table);
                names.add(name);
            }
        }
        if (tables.isEmpty()) {
            throw Unread.refusal("the workbook has no "
                    + (settings.sheet().isEmpty()
                            ? "visible sheet"
                            : "sheet named " + Findings.quote(settings.sheet())));
        }
        Table best = Collections.max(tables, BY_MERIT);
        List<String> ofPatients = new ArrayList<>();
        for (int i = 0; i < tables.size(); i++) {
            Table table = tables.get(i);
            if (table.cells > 0 && (table.header.isOfPatients() || table.continues(best.header))) {
                ofPatients.add(names.get(i));
            }
        }
        if (ofPatients.size() > 1) {
            throw Unread.refusal("the sheets " + String.join(", ", ofPatients)
                    + " all list patients; save each as a file of its own, or set table.sheet in the source file");
        }
        return best;
    }

    /** It starts with a row that would be a patient under that header, as when a long report runs on to a second sheet. */
    private boolean continues(Header above) throws IOException {
        return above.isOfPatients()
                && layout.opener().first(HeaderSearch.REACH).stream()
                        .filter(line -> line.filled().size() > 1)
                        .limit(1)
                        .anyMatch(line -> Cells.looksLikeNumber(line.cell(above.keyPlace()))
                                && (above.showsABirthDate(line) || line.filled().size() == above.width()));
    }

    private static Table inPage(TextFile text, TableSettings settings) throws IOException {
        Table table =
                in(new Layout("an HTML table in " + text.charset(), text.asHtml(), true, text.assumed()), settings);
        if (table.cells == 0) {
            throw Unread.table("an HTML page with no table in it");
        }
        return table;
    }

    private static Table inText(TextFile text, TableSettings settings) throws IOException {
        if (!settings.widths().isEmpty()) {
            return in(fixed(text, FixedWidth.stated(settings.widths())), settings);
        }
        List<Table> tables = new ArrayList<>();
        for (char separator : TextFile.separators(settings).toCharArray()) {
            String words =
                    text.charset() + " text, separated by " + (separator == '\t' ? "tabs" : "'" + separator + "'");
            tables.add(in(new Layout(words, text.splitAt(separator), false, text.assumed()), settings));
        }
        if (!Collections.max(tables, BY_MERIT).header.isOfPatients()
                && settings.separator().isEmpty()) {
            Optional<FixedWidth> columns = FixedWidth.find(text.splitAt(DelimitedLines.NONE), settings.columns());
            if (columns.isPresent()) {
                tables.add(in(fixed(text, columns.get()), settings));
            }
        }
        return Collections.max(tables, BY_MERIT);
    }

    private static Layout fixed(TextFile text, FixedWidth columns) {
        return new Layout(
                text.charset() + " text, in columns of fixed width",
                () -> columns.over(text.splitAt(DelimitedLines.NONE).open()),
                false,
                text.assumed());
    }

    private static Table in(Layout layout, TableSettings settings) throws IOException {
        List<Line> lines = layout.opener().first(HeaderSearch.REACH);
        int cells = lines.stream()
                .filter(line -> !line.filled().isEmpty())
                .mapToInt(line -> line.cells().size())
                .max()
                .orElse(0);
        Found given = new Found(new Header(settings.header(), settings.columns()), 0, 0);
        if (given.header().width() > 0) {
            return new Table(
                    layout, given.header(), 0, 0, Math.min(cells, given.header().width()));
        }
        Found found = new HeaderSearch(lines, settings.columns()).find().orElse(given);
        return new Table(layout, found.header(), found.first(), found.last(), cells);
    }
}
