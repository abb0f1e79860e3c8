package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.apache.commons.codec.digest.DigestUtils;

/** Tells an exact repeat from a new record: 128 bits of SHA-256. */
public record Fingerprint(String hex) {
    public static Fingerprint of(byte[]... parts) {
        var digest = DigestUtils.getSha256Digest();
        for (byte[] part : parts) {
            digest.update(ByteBuffer.allocate(Integer.BYTES).putInt(part.length).array());
            digest.update(part);
        }
        return new Fingerprint(HexFormat.of().formatHex(digest.digest(), 0, 16));
    }

    @Internal
    public byte[] bytes() {
        return HexFormat.of().parseHex(hex);
    }
}
