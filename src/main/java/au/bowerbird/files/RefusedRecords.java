package au.bowerbird.files;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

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
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Files of refused records, to mend and drop again. Each table in an archive has its own, since their headers differ. */
final class RefusedRecords implements Closeable {
    private final Path work;
    private final CSVFormat format;
    private final List<String> endings = new ArrayList<>();
    private OutputStream out = OutputStream.nullOutputStream();
    private @Nullable Format open;

    /** @param separator the one that the source's file names, if any */
    RefusedRecords(Path work, String separator) {
        this.work = work;
        this.format = separator.isEmpty()
                ? CSVFormat.RFC4180
                : CSVFormat.RFC4180.builder().setDelimiter(separator).get();
    }

    void nextFile() {
        open = open == Format.HL7 ? open : null;
    }

    void add(Incoming record) {
        try {
            Row row = record.format() == Format.ROW ? Row.read(record.raw()) : null;
            if (open != record.format()) {
                start(record.format());
                if (row != null) {
                    out.write(SafeCsv.BYTE_ORDER_MARK);
                    out.write(SafeCsv.line(format, row.header()));
                }
            }
            out.write(row == null ? record.raw() : SafeCsv.line(format, row.cells()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void moveTo(Path folder, String name) throws IOException {
        close();
        for (String ending : endings) {
            Files.move(work.resolve(ending), folder.resolve(name + "." + ending), REPLACE_EXISTING);
        }
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    private void start(Format kind) throws IOException {
        close();
        String ending = "refused" + (endings.isEmpty() ? "" : "-" + (endings.size() + 1))
                + (kind == Format.ROW ? ".csv" : ".hl7");
        endings.add(ending);
        out = new BufferedOutputStream(Files.newOutputStream(work.resolve(ending)));
        open = kind;
    }
}
