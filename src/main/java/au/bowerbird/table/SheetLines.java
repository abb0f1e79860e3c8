package au.bowerbird.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.jspecify.annotations.Nullable;

/** An .xlsx worksheet's cells as text. */
final class SheetLines implements Lines {
    private final ReadableWorkbook workbook;
    private final int sheet;
    private final SheetNumbers numbers;
    private final Merges merges;
    private @Nullable Iterator<org.dhatim.fastexcel.reader.Row> rows;

    SheetLines(Path file, int sheet, List<Merges.Range> merged) {
        try {
            this.workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
        } catch (IOException | RuntimeException e) {
            throw Workbook.damaged();
        }
        this.sheet = sheet;
        this.numbers = new SheetNumbers(workbook.isDate1904());
        this.merges = new Merges(merged);
    }

    @Override
    public @Nullable Line next() {
        try {
            if (rows == null) {
                rows = workbook.getSheet(sheet).orElseThrow().openStream().iterator();
            }
            if (!rows.hasNext()) {
                return null;
            }
            var row = rows.next();
            List<String> cells = new ArrayList<>();
            row.forEach(cell -> cells.add(cell == null ? "" : text(cell)));
            return merges.fill(new Line(row.getRowNum(), cells));
        } catch (IOException | RuntimeException e) {
            throw Workbook.damaged();
        }
    }

    @Override
    public void close() throws IOException {
        workbook.close();
    }

    private String text(Cell cell) {
        Object value = cell.getValue();
        if (value instanceof BigDecimal number) {
            return numbers.text(
                    number,
                    Objects.requireNonNullElse(cell.getDataFormatId(), 0),
                    Objects.requireNonNullElse(cell.getDataFormatString(), ""));
        }
        if (value == null && StringUtils.isEmpty(cell.getRawValue()) && cell.getFormula() != null) {
            return "#VALUE!"; // a formula that was never calculated
        }
        return value instanceof Boolean
                ? value.toString()
                : Objects.toString(value, Objects.toString(cell.getRawValue(), ""));
    }
}
