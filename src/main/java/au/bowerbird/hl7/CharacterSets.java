package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses a message's character set from its byte-order mark, MSH-18 and bytes. */
final class CharacterSets {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final int HEADER_LIMIT = 4096;
    private static final Map<String, String> TABLE_0211 = Map.of(
            "UNICODE",
            "UTF-8",
            "UNICODE UTF-8",
            "UTF-8",
            "ISO IR14",
            "JIS_X0201",
            "ISO IR87",
            "ISO-2022-JP",
            "ISO IR159",
            "ISO-2022-JP-2",
            "GB 18030-2000",
            "GB18030",
            "KS X 1001",
            "EUC-KR",
            "CNS 11643-1992",
            "x-EUC-TW",
            "BIG-5",
            "Big5");
    /** These labels are wrong as often as right, or were undone by whoever saved the file, so the bytes decide. */
    private static final Set<String> UNTRUSTED =
            Set.of("", "ASCII", "US-ASCII", "ISO IR6", "UNICODE UTF-16", "UNICODE UTF-32");

    private CharacterSets() {}

    static Charset of(byte[] raw, Findings findings) {
        Charset wide = utf16(raw);
        if (wide != null) {
            return wide;
        }
        String label = raw.length > 0 && raw[0] == (byte) 0xEF ? "UNICODE" : label(raw);
        if (UNTRUSTED.contains(label)) {
            return sniff(raw);
        }
        Charset named = named(label);
        if (named == null) {
            if (isAscii(raw)) {
                return UTF_8;
            }
            throw new Refusal(
                    Refusal.Reason.BAD_VALUE, "MSH-18", "the character set " + Findings.quote(label) + " is not known");
        }
        // Text in a single-byte set is almost never valid UTF-8 by chance.
        boolean isUtf8 =
                named.canEncode() && named.newEncoder().maxBytesPerChar() == 1 && !isAscii(raw) && fits(raw, UTF_8);
        if (fits(raw, named) && !isUtf8) {
            return named;
        }
        Charset actual = sniff(raw);
        findings.irregular("MSH-18", "the bytes are not " + named.name() + "; read as " + actual.name());
        return actual;
    }

    /** UTF-8 when the bytes can be, and otherwise Windows-1252. */
    static Charset sniff(byte[] raw) {
        return fits(raw, UTF_8) ? UTF_8 : WINDOWS_1252;
    }

    static @Nullable Charset utf16(byte[] raw) {
        if (raw.length < 2) {
            return null;
        }
        if ((raw[0] == (byte) 0xFF && raw[1] == (byte) 0xFE) || (raw[0] > ' ' && raw[1] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        return (raw[0] == (byte) 0xFE && raw[1] == (byte) 0xFF) || (raw[0] == 0 && raw[1] > ' ')
                ? StandardCharsets.UTF_16BE
                : null;
    }

    private static @Nullable Charset named(String label) {
        try {
            Charset charset = Charset.forName(
                    label.startsWith("8859/")
                            ? "ISO-8859-" + label.substring(5)
                            : TABLE_0211.getOrDefault(label, label));
            // Windows systems say Latin-1 and send its superset.
            return charset.equals(ISO_8859_1) ? WINDOWS_1252 : charset;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    /** MSH-18 may repeat, as in ASCII~8859/1: the last names the set that goes beyond ASCII. */
    private static String label(byte[] raw) {
        String head = new String(raw, 0, Math.min(raw.length, HEADER_LIMIT), ISO_8859_1);
        int start = head.toUpperCase(Locale.ROOT).indexOf("MSH");
        String line = start < 0 ? "" : head.substring(start).lines().findFirst().orElse("");
        if (line.length() < 6) {
            return "";
        }
        List<String> fields = Delimiters.split(line, line.charAt(3));
        String field = fields.size() > 17 ? fields.get(17) : "";
        return field.substring(field.lastIndexOf(line.charAt(5)) + 1).strip().toUpperCase(Locale.ROOT);
    }

    /** An escape character does not count as ASCII here, since it may switch to another character set. */
    private static boolean isAscii(byte[] raw) {
        return IntStream.range(0, raw.length).allMatch(i -> raw[i] >= 0 && raw[i] != 0x1B);
    }

    private static boolean fits(byte[] raw, Charset charset) {
        var decoder = charset.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(raw);
        var out = java.nio.CharBuffer.allocate(1024);
        while (in.hasRemaining()) {
            if (decoder.decode(in, out.clear(), true).isError()) {
                return false;
            }
        }
        return true;
    }
}
