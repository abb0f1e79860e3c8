package au.bowerbird.table;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Refusal;
import au.bowerbird.unpacking.FileKind;
import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.poi.EncryptedDocumentException;
import org.apache.poi.hssf.eventusermodel.FormatTrackingHSSFListener;
import org.apache.poi.hssf.eventusermodel.HSSFEventFactory;
import org.apache.poi.hssf.eventusermodel.HSSFListener;
import org.apache.poi.hssf.eventusermodel.HSSFRequest;
import org.apache.poi.hssf.record.BOFRecord;
import org.apache.poi.hssf.record.BoolErrRecord;
import org.apache.poi.hssf.record.BoundSheetRecord;
import org.apache.poi.hssf.record.CellValueRecordInterface;
import org.apache.poi.hssf.record.DateWindow1904Record;
import org.apache.poi.hssf.record.EOFRecord;
import org.apache.poi.hssf.record.FormulaRecord;
import org.apache.poi.hssf.record.LabelRecord;
import org.apache.poi.hssf.record.LabelSSTRecord;
import org.apache.poi.hssf.record.MergeCellsRecord;
import org.apache.poi.hssf.record.NumberRecord;
import org.apache.poi.hssf.record.SSTRecord;
import org.apache.poi.hssf.record.StringRecord;
import org.apache.poi.poifs.filesystem.POIFSFileSystem;
import org.apache.poi.ss.usermodel.FormulaError;
import org.jspecify.annotations.Nullable;

/** An .xls file. Its cells' text is held in memory, where POI's own model would need ten times as much. */
final class OldWorkbook implements HSSFListener {
    private static final long LARGEST = 50 << 20;
    private static final int MOST_CELLS = 8_000_000;
    private static final int WIDEST = 256;

    private record Grid(SortedMap<Integer, List<String>> rows, List<Merges.Range> merged) {
        Lines open() {
            Merges merges = new Merges(merged);
            return Lines.of(rows.entrySet().stream()
                    .map(row -> merges.fill(new Line(row.getKey() + 1, row.getValue())))
                    .iterator());
        }
    }

    private final FormatTrackingHSSFListener formats = new FormatTrackingHSSFListener(this);
    private final List<BoundSheetRecord> names = new ArrayList<>();
    /** The workbook's own records come first, as if they were a sheet. */
    private final List<Grid> grids = new ArrayList<>();

    private SSTRecord sharedText = new SSTRecord();
    private SheetNumbers numbers = new SheetNumbers(false);
    private @Nullable FormulaRecord lastFormula;
    private int depth;
    private int cells;

    static List<Sheet> sheets(Path file) throws IOException {
        if (Files.size(file) > LARGEST) {
            throw tooLarge();
        }
        OldWorkbook book = new OldWorkbook();
        try (POIFSFileSystem compound = new POIFSFileSystem(file.toFile(), true)) {
            HSSFRequest request = new HSSFRequest();
            request.addListenerForAllRecords(book.formats);
            new HSSFEventFactory().processWorkbookEvents(request, compound);
            List<Sheet> sheets = new ArrayList<>();
            for (BoundSheetRecord name : BoundSheetRecord.orderByBofPosition(book.names)) {
                Grid grid = book.grids.get(sheets.size() + 1);
                sheets.add(new Sheet(name.getSheetname(), !name.isHidden() && !name.isVeryHidden(), grid::open));
            }
            if (book.depth != 0) {
                throw Workbook.damaged();
            }
            return sheets;
        } catch (EncryptedDocumentException e) {
            throw Unread.password(FileKind.XLS.words());
        } catch (Refusal refusal) {
            throw refusal;
        } catch (IOException | RuntimeException e) {
            throw Workbook.damaged();
        }
    }

    @Override
    public void processRecord(org.apache.poi.hssf.record.Record record) {
        if (record instanceof BOFRecord && depth++ == 0) {
            grids.add(new Grid(new TreeMap<>(), new ArrayList<>()));
        } else if (record instanceof EOFRecord) {
            depth--;
        } else if (record instanceof BoundSheetRecord name) {
            names.add(name);
        } else if (record instanceof SSTRecord text) {
            sharedText = text;
        } else if (record instanceof DateWindow1904Record window) {
            numbers = new SheetNumbers(window.getWindowing() == 1);
        } else if (record instanceof MergeCellsRecord merges) {
            for (int i = 0; i < merges.getNumAreas(); i++) {
                grid().merged().add(Merges.Range.of(merges.getAreaAt(i)));
            }
        } else if (record instanceof StringRecord result) {
            put(requireNonNull(lastFormula), result.getString());
        } else if (record instanceof CellValueRecordInterface cell && depth == 1) { // a chart's cells are deeper
            put(cell, text(cell));
        }
    }

    private String text(CellValueRecordInterface cell) {
        if (cell instanceof LabelSSTRecord label) {
            return sharedText.getString(label.getSSTIndex()).getString();
        } else if (cell instanceof LabelRecord label) {
            return label.getValue();
        } else if (cell instanceof NumberRecord number) {
            return number(cell, number.getValue());
        } else if (cell instanceof BoolErrRecord flag) {
            return flag.isBoolean() ? String.valueOf(flag.getBooleanValue()) : error(flag.getErrorValue());
        } else if (cell instanceof FormulaRecord formula) {
            lastFormula = formula;
            return switch (formula.getCachedResultTypeEnum()) {
                case NUMERIC -> number(cell, formula.getValue());
                case BOOLEAN -> String.valueOf(formula.getCachedBooleanValue());
                case ERROR -> error(formula.getCachedErrorValue());
                default -> ""; // its text is the next record
            };
        }
        return "";
    }

    private String number(CellValueRecordInterface cell, double value) {
        return numbers.text(
                BigDecimal.valueOf(value),
                formats.getFormatIndex(cell),
                requireNonNullElse(formats.getFormatString(cell), ""));
    }

    private static String error(int code) {
        return FormulaError.forInt(code).getString();
    }

    private void put(CellValueRecordInterface cell, String text) {
        if (text.isEmpty() || cell.getColumn() >= WIDEST) {
            return;
        }
        List<String> row = grid().rows().computeIfAbsent(cell.getRow(), unused -> new ArrayList<>());
        for (; row.size() <= cell.getColumn(); cells++) {
            row.add("");
        }
        row.set(cell.getColumn(), text);
        if (cells > MOST_CELLS) {
            throw tooLarge();
        }
    }

    private Grid grid() {
        return grids.get(grids.size() - 1);
    }

    private static Refusal tooLarge() {
        return new Refusal(
                Refusal.Reason.TOO_LARGE,
                TableFile.FILE,
                "the .xls workbook has more than 50 MB, or eight million cells; save it as CSV or .xlsx");
    }
}
