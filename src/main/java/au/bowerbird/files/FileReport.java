package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Refusal;
import au.bowerbird.files.FileSummary.Line;
import au.bowerbird.files.FileSummary.Outcome;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.table.Row;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The report beside a taken file, and a file of its refused records to mend and drop again. Both are streamed. */
final class FileReport implements Closeable {
    private static final int MOST_IN_SUMMARY = 100;
    private static final int LONGEST_NAME_BYTES = 240;
    /** Without it, Excel reads UTF-8 as Windows-1252. */
    private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);
    /** What a spreadsheet would run as a formula, or turn into a number or a date. */
    private static final Pattern NOT_TEXT = Pattern.compile("(?s)\\s*(?:[=+@-].*|\\d(?!.*\\p{L}{4}).*)");

    private final Take take;
    private final CSVFormat refusedFormat;
    private final OutputStream findings;
    private final OutputStream refusedRecords;
    private final List<Line> first = new ArrayList<>();
    private @Nullable Format refusedKind;
    private boolean rejected;
    private long accepted;
    private long refused;
    private long ignored;
    private long warnings;

    /** @param separator the one that the source's file names, if any */
    FileReport(Take take, String separator) throws IOException {
        this.take = take;
        this.refusedFormat = separator.isEmpty()
                ? CSVFormat.RFC4180
                : CSVFormat.RFC4180.builder().setDelimiter(separator).get();
        Files.createDirectories(take.work());
        this.findings =
                new BufferedOutputStream(Files.newOutputStream(take.work().resolve("findings")));
        this.refusedRecords =
                new BufferedOutputStream(Files.newOutputStream(take.work().resolve("refused")));
    }

    void accepted() {
        accepted++;
    }

    void ignored() {
        ignored++;
    }

    void warning(int number, Finding finding) {
        warnings++;
        add(new Line(number, "warning", finding.field(), finding.cause()));
    }

    void refused(int number, Incoming record, Refusal refusal) {
        refused++;
        add(new Line(number, "refused", refusal.field(), refusal.getMessage()));
        if (record.format() == Format.ROW) {
            Row row = Row.read(record.raw());
            if (refusedKind == null) {
                write(refusedRecords, BYTE_ORDER_MARK);
                write(refusedRecords, csv(refusedFormat, row.header()));
            }
            write(refusedRecords, csv(refusedFormat, row.cells()));
        } else {
            write(refusedRecords, record.raw());
        }
        refusedKind = record.format();
    }

    void rejected(int number, Refusal refusal) {
        rejected = true;
        add(new Line(number, "refused", refusal.field(), refusal.getMessage()));
    }

    FileSummary summary() {
        return new FileSummary(
                take.id(),
                take.source(),
                rejected ? Outcome.REJECTED : Outcome.TAKEN,
                accepted + refused + ignored,
                accepted,
                refused,
                ignored,
                warnings,
                List.copyOf(first));
    }

    void saveIn(Path folder) throws IOException {
        findings.flush();
        refusedRecords.flush();
        String name = take.name().getBytes(UTF_8).length > LONGEST_NAME_BYTES
                ? take.name().substring(0, LONGEST_NAME_BYTES / 4)
                : take.name();
        if (refusedKind != null) {
            Files.move(
                    take.work().resolve("refused"),
                    folder.resolve(name + (refusedKind == Format.ROW ? ".refused.csv" : ".refused.hl7")),
                    REPLACE_EXISTING);
        }
        Path report = take.work().resolve("report");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(report))) {
            out.write(BYTE_ORDER_MARK);
            for (List<?> line : heading()) {
                out.write(csv(CSVFormat.RFC4180, line));
            }
            Files.copy(take.work().resolve("findings"), out);
        }
        FileFolders.sync(report);
        Files.move(report, folder.resolve(name + ".report.csv"), REPLACE_EXISTING);
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(findings, refusedRecords);
    }

    private List<List<?>> heading() {
        FileSummary summary = summary();
        return List.of(
                List.of("File", take.name()),
                List.of("Source", take.source()),
                List.of("Outcome", summary.outcome().name().toLowerCase(Locale.ROOT)),
                List.of("Read", summary.read()),
                List.of("Accepted", accepted),
                List.of("Refused", refused),
                List.of("Ignored", ignored),
                List.of("Warnings", warnings),
                List.of(),
                List.of("Row", "Level", "Column", "Cause"));
    }

    private void add(Line line) {
        if (first.size() < MOST_IN_SUMMARY) {
            first.add(line);
        }
        write(findings, csv(CSVFormat.RFC4180, List.of(line.row(), line.level(), line.column(), line.cause())));
    }

    /** An apostrophe keeps a cell as text, and the table reader drops it again. */
    private static byte[] csv(CSVFormat format, List<?> cells) {
        Object[] guarded = cells.stream()
                .map(cell ->
                        cell instanceof String text && NOT_TEXT.matcher(text).matches() ? "'" + text.strip() : cell)
                .toArray();
        StringBuilder line = new StringBuilder();
        try {
            format.printRecord(line, guarded);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return line.toString().getBytes(UTF_8);
    }

    private static void write(OutputStream out, byte[] bytes) {
        try {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
