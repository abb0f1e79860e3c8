package au.bowerbird.table;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One pass through a text file or a worksheet. */
interface Lines extends Closeable {
    /** Null at the end. */
    @Nullable
    Line next() throws IOException;

    /** One way to read a file: a separator for text, or a sheet of a workbook. */
    interface Opener {
        Lines open() throws IOException;
    }
}
