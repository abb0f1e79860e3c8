package au.bowerbird.journal.database;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The forms in which values are stored. */
@Internal
public final class StoredForms {
    private static final int INDEXED_CHARACTERS = 256;
    private static final int PROSE_CHARACTERS = 4000;
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build());

    private StoredForms() {}

    /** Short enough for a PostgreSQL index. */
    public static @Nullable String name(@Nullable String text) {
        return text(text, INDEXED_CHARACTERS);
    }

    public static @Nullable String prose(@Nullable String text) {
        return text(text, PROSE_CHARACTERS);
    }

    /** PostgreSQL refuses a NUL in text, and one sender's NUL must not fail a commit that others share. */
    private static @Nullable String text(@Nullable String text, int limit) {
        return text == null ? null : StringUtils.left(text, limit).replace('\0', '\uFFFD');
    }

    public static byte[] pack(Object value) {
        return pack(value, Deflater.BEST_SPEED);
    }

    /** Packs what is usually deleted within a second, and so is not worth compressing. */
    public static byte[] packBriefly(Object value) {
        return pack(value, Deflater.NO_COMPRESSION);
    }

    private static byte[] pack(Object value, int level) {
        var bytes = new ByteArrayOutputStream();
        try (var out = new Gzip(bytes, level)) {
            JSON.writeValue(out, value);
        } catch (IOException e) {
            throw new IllegalStateException("cannot pack a " + value.getClass(), e);
        }
        return bytes.toByteArray();
    }

    public static <T> T unpack(byte[] bytes, Class<T> type) {
        try (var in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
            return JSON.readValue(in, type);
        } catch (IOException e) {
            throw new JournalException("the journal holds a damaged " + type.getSimpleName());
        }
    }

    /** Reads no further than the object's first part, so the bytes may be cut short. Empty if they end within it. */
    public static <T> Optional<T> unpackFirstPart(byte[] bytes, Class<T> type) {
        try (var json = JSON.createParser(new GZIPInputStream(new ByteArrayInputStream(bytes)))) {
            json.nextToken();
            json.nextValue();
            return Optional.of(json.readValueAs(type));
        } catch (IOException cutShort) {
            return Optional.empty();
        }
    }

    private static final class Gzip extends GZIPOutputStream {
        Gzip(ByteArrayOutputStream out, int level) throws IOException {
            super(out, 4096);
            def.setLevel(level);
        }
    }
}
