package au.bowerbird.table;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass through a text file or a worksheet. */
interface Lines extends Closeable {
    /** Returns null after the last line. */
    @Nullable
    Line next() throws IOException;

    static Lines of(Iterator<Line> lines) {
        return new Lines() {
            @Override
            public @Nullable Line next() {
                return lines.hasNext() ? lines.next() : null;
            }

            @Override
            public void close() {}
        };
    }

    /** One way to read a file: a separator for text, or a sheet of a workbook. */
    interface Opener {
        Lines open() throws IOException;

        default List<Line> first(int most) throws IOException {
            List<Line> first = new ArrayList<>();
            try (Lines lines = open()) {
                for (Line line; first.size() < most && (line = lines.next()) != null; ) {
                    first.add(line);
                }
            }
            return first;
        }
    }
}
