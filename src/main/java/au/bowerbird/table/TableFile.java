package au.bowerbird.table;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table as rows. It reads the file twice, so as to give no row of one that it cannot understand. */
public final class TableFile {
    /** The field of a finding about the whole file. */
    public static final String FILE = "file";

    static final String HEADER = "header";
    static final String ROW = "row";

    /** A number is a row's, as a spreadsheet shows it. */
    public interface Listener {
        /** A row, with anything that the file shows to be wrong with it. */
        void row(int number, Row row, @Nullable Refusal fault);

        void warning(int number, Finding finding);

        @Internal
        default void skipped(int number, Skip why) {}

        /** No row comes before or after this. */
        void fileRefused(int number, Refusal refusal);
    }

    private final Table table;
    private final Source source;
    private final LocalDate today;
    private final Survey survey;
    private final RowShapes likeness;

    private TableFile(Table table, Source source, LocalDate today) {
        this.table = table;
        this.source = source;
        this.today = today;
        this.survey = new Survey(table, source.tableSettings());
        this.likeness = new RowShapes(table.header());
    }

    /** Nobody in the table can have been born after {@code today}. */
    public static void read(Path file, Source source, LocalDate today, Listener listener) throws IOException {
        int number = 1;
        TableFile tableFile;
        Findings findings = new Findings();
        try {
            Table table = Table.find(file, source);
            number = Math.max(1, table.firstHeaderRow());
            table.checkHeader();
            tableFile = new TableFile(table, source, today);
            tableFile.aboutHeader(findings);
            tableFile.survey(findings);
        } catch (Refusal refusal) {
            listener.fileRefused(number, refusal);
            return;
        }
        for (Finding finding : findings.all()) {
            listener.warning(number, finding);
        }
        tableFile.giveRows(listener);
    }

    /** True when the file has a header that names a patient's number and something else. */
    @Internal
    public static boolean listsPatients(Path file, Source source) throws IOException {
        try {
            Table table = Table.find(file, source);
            return table.firstHeaderRow() > 0 && table.header().isOfPatients();
        } catch (Refusal noTable) {
            return false;
        }
    }

    public static Refusal tooLarge(String what, long limit) {
        return Unread.tooLarge(what, limit);
    }

    private void survey(Findings findings) throws IOException {
        SexDigits digits = new SexDigits(table.header(), source);
        RowSorting sorting = sorting();
        sorting.sort(
                line -> {
                    survey.add(line);
                    likeness.add(line);
                    digits.add(line);
                },
                (number, why) -> {});
        Refusal fault = survey.dateFault(sorting::wordsOver);
        if (fault != null) {
            throw fault;
        }
        digits.check(sorting::wordsOver, findings);
        survey.unnamed()
                .forEach(place -> findings.leftOut(HEADER, "column " + (place + 1) + " has values but no name"));
    }

    private RowSorting sorting() {
        return new RowSorting(table, source.tableSettings().columns());
    }

    private void aboutHeader(Findings findings) {
        Header header = table.header();
        if (!header.unused().isEmpty()) {
            findings.leftOut(
                    HEADER,
                    "these columns are not used: "
                            + String.join(
                                    ", ",
                                    header.unused().stream()
                                            .map(Findings::quote)
                                            .toList()));
        }
        if (header.has(Column.SEX) && header.has(Column.GENDER)) {
            findings.irregular(
                    header.name(Column.GENDER),
                    "kept as a recorded gender, since " + Findings.quote(header.name(Column.SEX))
                            + " is the administrative sex; if it is the gender identity, say so under table.columns in the source file");
        }
    }

    private void giveRows(Listener listener) throws IOException {
        Repeats repeats = survey.repeats();
        RowSorting sorting = sorting();
        sorting.sort(
                line -> {
                    Row row = new Row(table.header().names(), fitted(line));
                    Refusal fault = fault(line, row, sorting.isAfterAGap());
                    Findings findings = new Findings();
                    if (fault == null) {
                        repeats.check(line, findings);
                    }
                    findings.all().forEach(finding -> listener.warning(line.number(), finding));
                    listener.row(line.number(), row, fault);
                },
                (number, why) -> {
                    if (why.warns()) {
                        listener.warning(number, leftOut(ROW, "this is " + why.why() + "; left out"));
                    }
                    listener.skipped(number, why);
                });
        if (!sorting.hasBegun()) {
            listener.warning(Math.max(1, table.firstHeaderRow()), leftOut(FILE, "the table has no rows"));
        }
    }

    /**
     * Pads or trims the line to as many cells as the header has, unless the difference may mean that cells are missing
     * or have shifted.
     */
    private List<String> fitted(Line line) {
        int width = table.header().names().size();
        List<String> cells = line.cells();
        boolean fits = table.layout().ragged()
                || (cells.size() <= width
                        ? cells.size() >= table.header().width()
                        : survey.isUsualWidth(cells.size())
                                && cells.stream().skip(width).allMatch(String::isBlank));
        return fits && cells.size() != width
                ? IntStream.range(0, width).mapToObj(line::cell).toList()
                : cells;
    }

    private @Nullable Refusal fault(Line line, Row row, boolean isAfterAGap) {
        if (!line.fault().isEmpty()) {
            return new Refusal(Refusal.Reason.UNREADABLE, ROW, line.fault());
        } else if (likeness.mayBeANote(line, isAfterAGap)) {
            int place = table.header().keyPlace();
            return new Refusal(
                    Refusal.Reason.BAD_VALUE,
                    row.header().get(place),
                    "the row of " + Findings.quote(line.cell(place))
                            + " is unlike the others, so it may be a note and not a patient");
        }
        for (int place : table.header().used()) {
            if (survey.encodingDoubtful() && !TextFile.isAscii(line.cell(place))) {
                return new Refusal(
                        Refusal.Reason.UNREADABLE,
                        row.header().get(place),
                        "the file is not UTF-8, and does not read well as Windows-1252; save it as UTF-8, or set table.encoding in the source file");
            }
        }
        for (int place : table.header().places(Column.BIRTH_DATE)) {
            String cell = Cells.clean(line.cell(place));
            if (!Dates.isStandIn(cell) && isFuture(cell)) {
                return new Refusal(
                        Refusal.Reason.BAD_VALUE, row.header().get(place), Findings.quote(cell) + " is in the future");
            }
        }
        return null;
    }

    private boolean isFuture(String cell) {
        try {
            return new Dates(source.tableSettings(), source.zone())
                            .read(cell)
                            .date()
                            .compareTo(today.toString())
                    > 0;
        } catch (Dates.Unreadable e) {
            return false; // mapping the row says why
        }
    }

    private static Finding leftOut(String field, String cause) {
        return new Finding(Finding.Kind.LEFT_OUT, field, cause, null, null);
    }
}
