package au.bowerbird.table;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import org.apache.poi.ss.util.CellRangeAddress;

/** Gives each row of a merged cell that cell's value, in one pass down a sheet. */
final class Merges {
    /** Excel's last column. */
    static final int WIDEST = 16_384;

    /** Rows count from 1, and columns from 0. */
    record Range(int firstRow, int lastRow, int firstColumn, int lastColumn) {
        static Range of(CellRangeAddress cells) {
            return new Range(
                    cells.getFirstRow() + 1, cells.getLastRow() + 1, cells.getFirstColumn(), cells.getLastColumn());
        }
    }

    private record Open(Range range, String value) {}

    private final Queue<Range> ahead = new PriorityQueue<>(Comparator.comparingInt(Range::firstRow));
    private final List<Open> open = new ArrayList<>();

    Merges(List<Range> ranges) {
        ranges.forEach(this::add);
    }

    void add(Range range) {
        if (range.firstColumn() >= 0 && range.lastColumn() < WIDEST) {
            ahead.add(range);
        }
    }

    Line fill(Line line) {
        open.removeIf(merge -> merge.range().lastRow() < line.number());
        while (!ahead.isEmpty() && ahead.element().firstRow() <= line.number()) {
            Range range = ahead.remove();
            if (range.firstRow() == line.number() && open.size() < WIDEST) {
                open.add(new Open(range, line.cell(range.firstColumn())));
            }
        }
        if (open.isEmpty()) {
            return line;
        }
        List<String> cells = new ArrayList<>(line.cells());
        Set<Integer> spanned = new HashSet<>();
        for (Open merge : open) {
            Range range = merge.range();
            while (cells.size() <= range.lastColumn()) {
                cells.add("");
            }
            cells.set(range.firstColumn(), merge.value());
            for (int column = range.firstColumn() + 1; column <= range.lastColumn() && spanned.add(column); column++) {
                cells.set(column, ""); // some programs leave a value hidden there
            }
        }
        return new Line(line.number(), cells, line.fault(), spanned);
    }

    /** The first column from this one on that no earlier row's cell reaches down into. */
    int nextFree(int row, int from) {
        int column = from;
        for (boolean moved = true; moved; ) {
            moved = false;
            for (Open merge : open) {
                Range range = merge.range();
                if (range.lastRow() >= row && range.firstColumn() <= column && column <= range.lastColumn()) {
                    column = range.lastColumn() + 1;
                    moved = true;
                }
            }
        }
        return column;
    }
}
