package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An .xlsx file: checks what it inflates to, and lists its sheets. */
final class Workbook {
    /** Sheets are streamed, but the shared text and the styles are held in memory. */
    private static final long LARGEST_HELD_PART = 100 << 20;

    private static final int LONGEST_TEXT = 1 << 20;

    private Workbook() {}

    static boolean isOne(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            String start = HexFormat.of().formatHex(in.readNBytes(4));
            if (start.equals("d0cf11e0")) {
                throw new Refusal(
                        Refusal.Reason.UNREADABLE,
                        TableFile.FILE,
                        "this is an .xls workbook, or one with a password; save it as .xlsx or CSV, with no password");
            }
            return start.equals("504b0304");
        }
    }

    /** The sheet of that name, or with no name every visible one. */
    static Map<String, Lines.Opener> sheets(Path file, String wanted, long sizeLimit) {
        Map<String, Lines.Opener> sheets = new LinkedHashMap<>();
        try {
            checkInflation(file, sizeLimit);
            try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile())) {
                for (Sheet sheet : workbook.getSheets().toList()) {
                    if (wanted.isEmpty()
                            ? sheet.getVisibility() == SheetVisibility.VISIBLE
                            : sheet.getName().strip().equalsIgnoreCase(wanted)) {
                        sheets.put(sheet.getName(), () -> new SheetLines(file, sheet.getIndex()));
                    }
                }
            }
        } catch (Refusal refusal) {
            throw refusal;
        } catch (IOException | RuntimeException e) {
            throw damaged();
        }
        if (sheets.isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    TableFile.FILE,
                    "the workbook has no "
                            + (wanted.isEmpty() ? "visible sheet" : "sheet named " + Findings.quote(wanted)));
        }
        return sheets;
    }

    static Refusal damaged() {
        return new Refusal(
                Refusal.Reason.UNREADABLE,
                TableFile.FILE,
                "this is not an .xlsx workbook, or is a damaged one; unpack a ZIP archive first");
    }

    /** Counts the real bytes, since the sizes that a ZIP file states can be false. */
    private static void checkInflation(Path file, long sizeLimit) throws IOException {
        long total = 0;
        byte[] buffer = new byte[1 << 16];
        try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                boolean xml = entry.getName().endsWith(".xml");
                boolean held = xml && !entry.getName().contains("worksheets/");
                long size = 0;
                long text = 0;
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int read; (read = in.read(buffer)) > 0; ) {
                        size += read;
                        for (int i = 0; xml && i < read; i++) {
                            text = buffer[i] == '<' ? 0 : text + 1;
                        }
                        if (total + size > sizeLimit) {
                            throw TableFile.tooLarge("the workbook inflates to", sizeLimit);
                        }
                        if (text > LONGEST_TEXT || (held && size > LARGEST_HELD_PART)) {
                            throw new Refusal(
                                    Refusal.Reason.TOO_LARGE,
                                    TableFile.FILE,
                                    "the workbook inflates to more than 100 MB of text, or 1 MB in a cell; save it as CSV");
                        }
                    }
                }
                total += size;
            }
        }
    }
}
