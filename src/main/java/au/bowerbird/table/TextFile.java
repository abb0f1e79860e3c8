package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.source.TableSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A text file and its encoding.
 *
 * @param assumed true when the bytes are not Unicode and nothing says what they are, so Windows-1252 is assumed
 */
record TextFile(Path file, Charset charset, boolean assumed) {
    private static final int SAMPLE = 8192;
    private static final String SEPARATORS = ",\t;|~^:";
    /** What another code page looks like as Windows-1252: a capital or a symbol inside a word, or a run of accents. */
    private static final Pattern MISREAD = Pattern.compile(
            "\\p{Ll}[\\p{Lu}&&[^A-Z]]|[\\p{L}][¡-¬¯±µ-¸¼-¿×÷ƒ†‡ˆ‰‹›˜‚„€]|[¡-¨¬¯×÷ƒ†‡ˆ‰˜]\\p{L}|\\p{Ll}‘(?!\\p{L})|\\b[OD]Õ|Ã[©®°²³´¹º»]|[^\\x00-\\x7F]{4}|\uFFFD");

    static TextFile of(Path file, TableSettings settings) throws IOException {
        byte[] head;
        try (InputStream in = Files.newInputStream(file)) {
            head = in.readNBytes(SAMPLE);
        }
        Charset known = marked(head);
        known = known != null ? known : settings.encoding();
        String sample = new String(head, known != null ? known : UTF_8);
        if (sample.startsWith("%PDF")
                || sample.chars()
                                .filter(c -> c > 0 && c < ' ' && !Character.isWhitespace(c))
                                .count()
                        > 2 + sample.length() / 50) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE, TableFile.FILE, "this is a binary file, not HL7, CSV, TSV or .xlsx");
        }
        if (known != null) {
            return new TextFile(file, known, false);
        }
        return isMostlyUtf8(file)
                ? new TextFile(file, UTF_8, false)
                : new TextFile(file, Charset.forName("windows-1252"), true);
    }

    /** One for each separator that the file might use. */
    List<Lines.Opener> openers(TableSettings settings) {
        return (settings.separator().isEmpty() ? SEPARATORS : settings.separator())
                .chars()
                .<Lines.Opener>mapToObj(separator -> () -> new DelimitedLines(reader(file, charset), (char) separator))
                .toList();
    }

    static boolean looksMisread(String cell) {
        return !isAscii(cell) && MISREAD.matcher(cell).find();
    }

    static boolean isAscii(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (cell.charAt(i) > 0x7F) {
                return false;
            }
        }
        return true;
    }

    /** By a byte-order mark, or by the zeros in UTF-16 that has none. */
    private static @Nullable Charset marked(byte[] head) {
        String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (start.matches("fffe.*|((?!00)..00){2}")) {
            return UTF_16LE;
        }
        if (start.matches("feff.*|(00(?!00)..){2}")) {
            return UTF_16BE;
        }
        return start.startsWith("efbbbf") ? UTF_8 : null;
    }

    /** A stray byte in a UTF-8 file then spoils only its own row. */
    private static boolean isMostlyUtf8(Path file) throws IOException {
        long balance = 0;
        char[] buffer = new char[1 << 16];
        try (Reader in = reader(file, UTF_8)) {
            for (int read; (read = in.read(buffer)) > 0; ) {
                for (int i = 0; i < read; i++) {
                    balance += buffer[i] == '\uFFFD' ? -1 : buffer[i] > 0x7F ? 1 : 0;
                }
            }
        }
        return balance >= 0;
    }

    private static Reader reader(Path file, Charset charset) throws IOException {
        return new InputStreamReader(Files.newInputStream(file), charset);
    }
}
