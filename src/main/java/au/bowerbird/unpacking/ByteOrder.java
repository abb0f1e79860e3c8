package au.bowerbird.unpacking;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import java.nio.charset.Charset;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The encoding that a file's first bytes give away. */
@Internal
public final class ByteOrder {
    private ByteOrder() {}

    /** Tells the encoding by a byte-order mark, or by the zeros in UTF-16 that has none. */
    public static @Nullable Charset marked(byte[] head) {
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
}
