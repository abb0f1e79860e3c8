package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.source.TableSettings;
import au.bowerbird.unpacking.ByteOrder;
import au.bowerbird.unpacking.Unread;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A text file and its encoding.
 *
 * @param assumed true when the bytes are not Unicode and nothing says what they are, so Windows-1252 is assumed
 */
record TextFile(Path file, Charset charset, boolean assumed) {
    private static final int SAMPLE = 8192;
    private static final String SEPARATORS = ",\t;|~^:";
    private static final Pattern JSON = Pattern.compile("\\uFEFF?\\s*(\\[\\s*)?[{\\[]\\s*\"");
    /** The labels of the usual encodings are wrong as often as right, so there the bytes decide. */
    private static final Pattern PAGE_ENCODING = Pattern.compile(
            "(?i)<meta[^>]*charset=[\"']?(?!utf|unicode|us-ascii|iso-8859-1\\b|windows-1252)([a-z][\\w-]*)");
    /** What another code page looks like as Windows-1252: a capital or a symbol inside a word, or a run of accents. */
    private static final Pattern MISREAD = Pattern.compile(
            "\\p{Ll}[\\p{Lu}&&[^A-Z]]|[\\p{L}][¡-¬¯±µ-¸¼-¿×÷ƒ†‡ˆ‰‹›˜‚„€]|[¡-¨¬¯×÷ƒ†‡ˆ‰˜]\\p{L}|\\p{Ll}‘(?!\\p{L})|\\b[OD]Õ|Ã[©®°²³´¹º»]|[^\\x00-\\x7F]{4}|\uFFFD");

    static TextFile of(Path file, TableSettings settings) throws IOException {
        byte[] head;
        try (InputStream in = Files.newInputStream(file)) {
            head = in.readNBytes(SAMPLE);
        }
        Charset known = ByteOrder.marked(head);
        known = known != null ? known : settings.encoding();
        String sample = new String(head, known != null ? known : UTF_8);
        if (sample.chars()
                        .filter(c -> c > 0 && c < ' ' && !Character.isWhitespace(c))
                        .count()
                > 2 + sample.length() / 50) {
            throw Unread.refusal("this is a binary file, not HL7, text or a workbook");
        } else if (JSON.matcher(sample).lookingAt()) {
            throw Unread.table(sample.contains("\"resourceType\"") ? "FHIR JSON" : "JSON");
        }
        Matcher label = PAGE_ENCODING.matcher(sample);
        if (known == null && label.find() && Charset.isSupported(label.group(1))) {
            known = Charset.forName(label.group(1));
        }
        if (known != null) {
            return new TextFile(file, known, false);
        }
        return isMostlyUtf8(file)
                ? new TextFile(file, UTF_8, false)
                : new TextFile(file, Charset.forName("windows-1252"), true);
    }

    /** The separators that the file might use. */
    static String separators(TableSettings settings) {
        return settings.separator().isEmpty() ? SEPARATORS : settings.separator();
    }

    Lines.Opener splitAt(char separator) {
        return () -> new DelimitedLines(reader(file, charset), separator);
    }

    Lines.Opener asHtml() {
        return () -> new HtmlLines(reader(file, charset));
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
