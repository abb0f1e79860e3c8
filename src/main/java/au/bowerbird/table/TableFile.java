package au.bowerbird.table;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;

/** A CSV, TSV or .xlsx file as rows. It reads the file twice, so as to give no row of one that it cannot understand. */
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

        /** No row comes before or after this. */
        void fileRefused(int number, Refusal refusal);
    }

    private static final Pattern RULE_OR_COUNT = Pattern.compile(
            "(?i)[-=+_ ]*|```\\w*|\\(\\d+ rows?( affected|\\(s\\) affected)?\\)|\\d+ rows? selected\\.?");
    private static final Pattern NUMBER_OR_DATE = Pattern.compile(" ?\\d[\\d ./:-]*");
    private static final Pattern FOOTER = Pattern.compile(
            "(?i)\\W*((grand |sub)?totals?|(record|row) count|count|trailer|trl|eof|end of|page \\d+)\\b.*");

    private final Table table;
    private final Source source;
    private final LocalDate today;
    private final Survey survey;

    private TableFile(Table table, Source source, LocalDate today) {
        this.table = table;
        this.source = source;
        this.today = today;
        this.survey = new Survey(table, source.tableSettings());
    }

    /** Nobody in the table can have been born after {@code today}. */
    public static void read(Path file, Source source, LocalDate today, Listener listener) throws IOException {
        int number = 1;
        TableFile tableFile;
        try {
            Table table = Table.find(file, source);
            number = Math.max(1, table.headerNumber());
            table.checkHeader();
            tableFile = new TableFile(table, source, today);
            tableFile.survey();
        } catch (Refusal refusal) {
            listener.fileRefused(number, refusal);
            return;
        }
        for (Finding finding : tableFile.aboutHeader()) {
            listener.warning(number, finding);
        }
        tableFile.giveRows(listener);
    }

    public static Refusal tooLarge(String what, long limit) {
        return new Refusal(
                Refusal.Reason.TOO_LARGE,
                FILE,
                what + " more than " + FileUtils.byteCountToDisplaySize(limit)
                        + "; split it, or raise files.size-limit in the source file");
    }

    private void survey() throws IOException {
        try (Lines lines = table.opener().open()) {
            for (Line line; (line = lines.next()) != null; ) {
                if (holdsData(line)) {
                    survey.add(line);
                }
            }
        }
        Refusal fault = survey.dateFault();
        if (fault != null) {
            throw fault;
        }
    }

    private List<Finding> aboutHeader() {
        Header header = table.header();
        Findings findings = new Findings();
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
        return findings.all();
    }

    private void giveRows(Listener listener) throws IOException {
        boolean any = false;
        try (Lines lines = table.opener().open()) {
            for (Line line; (line = lines.next()) != null; ) {
                if (!holdsData(line)) {
                    continue;
                }
                if (isFooter(line)) {
                    listener.warning(
                            line.number(), leftOut(ROW, "this is a total or a footer, not a patient; left out"));
                } else {
                    Row row = new Row(table.header().names(), fitted(line));
                    listener.row(line.number(), row, fault(line, row));
                    any = true;
                }
            }
        }
        if (!any) {
            listener.warning(Math.max(1, table.headerNumber()), leftOut(FILE, "the table has no rows"));
        }
    }

    /** False for titles, the header and its repeats, empty rows, and the rules and counts that SQL tools print. */
    private boolean holdsData(Line line) {
        return line.number() > table.headerNumber()
                && !line.cells().stream()
                        .allMatch(
                                cell -> RULE_OR_COUNT.matcher(Cells.clean(cell)).matches())
                && !repeatsHeader(line);
    }

    private boolean repeatsHeader(Line line) {
        // A patient's cells may be words like "IHI" and "mobile", but then others are numbers or dates.
        if (line.cells().stream()
                .anyMatch(cell -> NUMBER_OR_DATE.matcher(cell).matches()
                        && !table.header().names().contains(cell.strip()))) {
            return false;
        }
        Header again = new Header(line.cells(), source.tableSettings().columns());
        if (!again.identifiesPatients()
                || again.used().size() < Math.max(2, table.header().used().size() / 2)) {
            return false;
        }
        if (!again.sameAs(table.header())) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    HEADER,
                    "row " + line.number()
                            + " starts a second table with other columns; save each as a file of its own");
        }
        return true;
    }

    /** A word like "Total", followed by nothing but numbers. */
    private static boolean isFooter(Line line) {
        return line.cells().stream()
                        .filter(cell -> !cell.isBlank())
                        .findFirst()
                        .filter(FOOTER.asMatchPredicate())
                        .isPresent()
                && line.cells().stream()
                        .filter(cell -> !cell.isBlank())
                        .skip(1)
                        .allMatch(cell -> cell.matches("[\\d.,Ee+ ]+"));
    }

    /** As many cells as the header has, unless the difference may mean that cells are missing or have shifted. */
    private List<String> fitted(Line line) {
        int width = table.header().names().size();
        List<String> cells = line.cells();
        boolean fits = table.ragged()
                || (cells.size() <= width
                        ? cells.size() >= table.header().width()
                        : survey.isUsualWidth(cells.size())
                                && cells.stream().skip(width).allMatch(String::isBlank));
        return fits && cells.size() != width
                ? IntStream.range(0, width).mapToObj(line::cell).toList()
                : cells;
    }

    private @Nullable Refusal fault(Line line, Row row) {
        if (!line.fault().isEmpty()) {
            return new Refusal(Refusal.Reason.UNREADABLE, ROW, line.fault());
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
            if (isFuture(cell)) {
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
