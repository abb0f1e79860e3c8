package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.files.FileSummary.Line;
import au.bowerbird.files.FileSummary.Outcome;
import au.bowerbird.record.Incoming;
import au.bowerbird.table.Skip;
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
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.IOUtils;

/** The report beside a taken file. It is streamed. */
final class FileReport implements Closeable {
    static final String ENDING = ".report.csv";

    private static final int MOST_IN_SUMMARY = 100;
    private static final int LONGEST_NAME_BYTES = 235;

    private final ClaimedFile claimed;
    private final OutputStream findings;
    private final RefusedRecords refusedRecords;
    private final List<Line> first = new ArrayList<>();
    /** The file's name, which goes before each cause when an archive has several files. */
    private String member = "";

    private boolean anyRejected;
    private long skipped;
    private long accepted;
    private long refused;
    private long ignored;
    private long warnings;

    /** @param separator the one that the source's file names, if any */
    FileReport(ClaimedFile claimed, String separator) throws IOException {
        this.claimed = claimed;
        Files.createDirectories(claimed.work());
        this.findings =
                new BufferedOutputStream(Files.newOutputStream(claimed.work().resolve("findings")));
        this.refusedRecords = new RefusedRecords(claimed.work(), separator);
    }

    void member(String name) {
        member = "in " + Findings.quote(name) + ", ";
        refusedRecords.nextFile();
    }

    /** A skipped row that also gets a warning has its line already. */
    void skipped(int number, Skip why) {
        skipped++;
        if (!why.warns()) {
            write(new Line(number, "skipped", "row", member + why.why()));
        }
    }

    void accepted() {
        accepted++;
    }

    void ignored() {
        ignored++;
    }

    void warning(int number, Finding finding) {
        warnings++;
        add(new Line(number, "warning", finding.field(), member + finding.cause()));
    }

    void refused(int number, Incoming record, Refusal refusal) {
        refused++;
        add(new Line(number, "refused", refusal.field(), member + refusal.getMessage()));
        refusedRecords.add(record);
    }

    void rejected(int number, Refusal refusal) {
        anyRejected = true;
        add(new Line(number, "refused", refusal.field(), member + refusal.getMessage()));
    }

    /** Whether the file, or one in its archive, could not be read at all. */
    boolean anyRejected() {
        return anyRejected;
    }

    FileSummary summary() {
        return new FileSummary(
                claimed.id(),
                claimed.source(),
                anyRejected && (member.isEmpty() || accepted + refused + ignored == 0)
                        ? Outcome.REJECTED
                        : Outcome.TAKEN,
                accepted + refused + ignored,
                accepted,
                refused,
                ignored,
                warnings,
                List.copyOf(first),
                skipped);
    }

    void saveIn(Path folder) throws IOException {
        findings.flush();
        String name = claimed.name().getBytes(UTF_8).length > LONGEST_NAME_BYTES
                ? claimed.name().substring(0, LONGEST_NAME_BYTES / 4)
                : claimed.name();
        refusedRecords.moveTo(folder, name);
        Path report = claimed.work().resolve("report");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(report))) {
            out.write(SafeCsv.BYTE_ORDER_MARK);
            for (List<?> line : heading()) {
                out.write(SafeCsv.line(CSVFormat.RFC4180, line));
            }
            Files.copy(claimed.work().resolve("findings"), out);
        }
        FileFolders.sync(report);
        Files.move(report, folder.resolve(name + ENDING), REPLACE_EXISTING);
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(findings, refusedRecords);
    }

    private List<List<?>> heading() {
        FileSummary summary = summary();
        return List.of(
                List.of("File", claimed.name()),
                List.of("Source", claimed.source()),
                List.of("Outcome", summary.outcome().name().toLowerCase(Locale.ROOT)),
                List.of("Read", summary.read()),
                List.of("Accepted", accepted),
                List.of("Refused", refused),
                List.of("Ignored", ignored),
                List.of("Warnings", warnings),
                List.of("Skipped", skipped),
                List.of(),
                List.of("Row", "Level", "Column", "Cause"));
    }

    private void add(Line line) {
        if (first.size() < MOST_IN_SUMMARY) {
            first.add(line);
        }
        write(line);
    }

    private void write(Line line) {
        try {
            findings.write(
                    SafeCsv.line(CSVFormat.RFC4180, List.of(line.row(), line.level(), line.column(), line.cause())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
