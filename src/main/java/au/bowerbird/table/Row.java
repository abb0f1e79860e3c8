package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A row with its header. The journal keeps the two as UTF-8 CSV, so that a row can be mapped again without its file. */
public record Row(List<String> header, List<String> cells) {
    private static final CSVFormat CSV = CSVFormat.RFC4180;

    public static Row read(byte[] raw) {
        List<CSVRecord> lines;
        try (CSVParser parser = CSVParser.parse(new String(raw, UTF_8), CSV)) {
            lines = parser.getRecords();
        } catch (IOException | UncheckedIOException e) {
            lines = List.of();
        }
        if (lines.size() != 2) {
            throw new Refusal(Refusal.Reason.UNREADABLE, TableFile.ROW, "this is not a header and one row of CSV");
        }
        return new Row(lines.get(0).toList(), lines.get(1).toList());
    }

    public byte[] bytes() {
        StringBuilder text = new StringBuilder(512);
        try {
            CSV.printRecord(text, header.toArray());
            CSV.printRecord(text, cells.toArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString().getBytes(UTF_8);
    }
}
