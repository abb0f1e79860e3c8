package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;

/** CSV that a spreadsheet opens as text. */
@Internal
public final class SafeCsv {
    /** Without it, Excel reads UTF-8 as Windows-1252. */
    @SuppressWarnings("MutablePublicArray")
    public static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);
    /** What a spreadsheet would run as a formula, or turn into a number or a date. */
    private static final Pattern NOT_TEXT = Pattern.compile("(?s)\\s*(?:[=+@-].*|\\d(?!.*\\p{L}{4}).*)");

    private SafeCsv() {}

    /** An apostrophe keeps a cell as text, and the table reader drops it again. */
    public static byte[] line(CSVFormat format, List<?> cells) {
        Object[] guarded = cells.stream()
                .map(cell ->
                        cell instanceof String text && NOT_TEXT.matcher(text).matches() ? "'" + text.strip() : cell)
                .toArray();
        StringBuilder line = new StringBuilder();
        try {
            format.printRecord(line, guarded);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return line.toString().getBytes(UTF_8);
    }

    static String unguarded(String cell) {
        return cell.startsWith("'") && NOT_TEXT.matcher(cell.substring(1)).matches() ? cell.substring(1) : cell;
    }
}
