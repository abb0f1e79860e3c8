package au.bowerbird.table;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Refusal;
import au.bowerbird.unpacking.Unread;
import au.bowerbird.unpacking.Xml;
import com.google.common.base.Suppliers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.ss.util.CellRangeAddress;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** An .xlsx file: checks what it inflates to, and lists its sheets. */
final class Workbook {
    /** Sheets are streamed, but the shared text and the styles are held in memory. */
    private static final long LARGEST_HELD_PART = 100 << 20;

    private static final int LONGEST_TEXT = 1 << 20;
    private static final int MOST_MERGES = 5_000_000;

    private Workbook() {}

    static List<Sheet> sheets(Path file, long sizeLimit) {
        try {
            checkInflation(file, sizeLimit);
            try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile())) {
                return workbook.getSheets()
                        .map(sheet -> {
                            var merged = Suppliers.memoize(() -> merged(file, sheet.getId()));
                            return new Sheet(
                                    sheet.getName(),
                                    sheet.getVisibility() == SheetVisibility.VISIBLE,
                                    () -> new SheetLines(file, sheet.getIndex(), requireNonNull(merged.get())));
                        })
                        .toList();
            }
        } catch (Refusal refusal) {
            throw refusal;
        } catch (IOException | RuntimeException e) {
            throw damaged();
        }
    }

    static Refusal damaged() {
        return Unread.refusal("the workbook is damaged or cut short; open it in Excel and save it again");
    }

    /** They come after a sheet's cells, and the reader does not give them. */
    private static List<Merges.Range> merged(Path file, String sheetId) {
        List<Merges.Range> ranges = new ArrayList<>();
        try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
            List<String> parts = new ArrayList<>();
            each(zip, "xl/_rels/workbook.xml.rels", "Relationship", link -> {
                if (sheetId.equals(link.getAttributeValue(null, "Id"))) {
                    String target = link.getAttributeValue(null, "Target");
                    parts.add(target.startsWith("/") ? target.substring(1) : "xl/" + target);
                }
            });
            for (String part : parts) {
                each(zip, part, "mergeCell", merge -> {
                    var cells = CellRangeAddress.valueOf(merge.getAttributeValue(null, "ref"));
                    ranges.add(Merges.Range.of(cells));
                    if (ranges.size() > MOST_MERGES) {
                        throw Unread.table("a workbook with over five million merged cells");
                    }
                });
            }
        } catch (IOException | XMLStreamException | IllegalArgumentException e) {
            throw damaged();
        }
        return ranges;
    }

    private static void each(ZipFile zip, String part, String element, Consumer<XMLStreamReader> action)
            throws IOException, XMLStreamException {
        for (ZipArchiveEntry entry : zip.getEntries(part)) {
            try (InputStream in = zip.getInputStream(entry)) {
                for (XMLStreamReader xml = Xml.reader(in); xml.hasNext(); ) {
                    if (xml.next() == XMLStreamConstants.START_ELEMENT
                            && xml.getLocalName().equals(element)) {
                        action.accept(xml);
                    }
                }
            }
        }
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
                            throw Unread.tooLarge("the workbook inflates to", sizeLimit);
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
