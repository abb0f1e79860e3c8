package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** Splits a file into messages: one, a bare run, an MLLP capture, or FHS and BHS batches. It holds one at a time. */
public final class Hl7Stream implements AutoCloseable {
    private static final Pattern START =
            Pattern.compile("(?:MSH|FHS|BHS)([^\\w\\s])(?!\\1)[^\\w\\s]{2,5}?(?:\\1|\\s|$)");
    private static final Pattern TRAILER = Pattern.compile("(BTS|FTS)(?:[^\\w\\s](\\d*).*)?\\s*", Pattern.DOTALL);
    private static final String BYTE_ORDER_MARK = "\u00EF\u00BB\u00BF";

    private static final int PEEK = 4096;
    /** A log may say much before its first message. */
    private static final int PEEK_IN_A_LOG = 1 << 20;

    private static final Pattern ACK = Pattern.compile("MSH(?:\\|[^|\r\n]*){7}\\|ACK[|^]");

    private final InputStream in;
    private final int limit;
    private final byte[] buffer = new byte[1 << 16];
    private final List<Refusal> faults = new ArrayList<>();
    private final Surroundings surroundings = new Surroundings();
    private int acksSkipped;
    private int position;
    private int filled;
    private @Nullable String pushedBack;
    private int messagesInBatch;
    private int batches;
    private boolean batchOpen;
    private boolean fileOpen;
    private boolean frameOpen;

    public Hl7Stream(InputStream in) throws IOException {
        this(in, Hl7Message.MAX_MEGABYTES << 20);
    }

    /** @param limit a longer message is cut to one byte more than this, so that the caller can refuse it */
    public Hl7Stream(InputStream in, int limit) throws IOException {
        InputStream marked = new BufferedInputStream(in);
        marked.mark(2);
        Charset wide = CharacterSets.utf16(marked.readNBytes(2));
        marked.reset();
        this.in = wide == null
                ? marked
                : ReaderInputStream.builder()
                        .setReader(new InputStreamReader(marked, wide))
                        .setCharset(UTF_8)
                        .get();
        this.limit = limit;
    }

    /** True when one of the file's first lines is an HL7 header. */
    public static boolean isHl7(Path file) throws IOException {
        return firstLines(file, PEEK)
                .map(line -> line.replaceFirst("^[\\x00-\\x20\\uFEFF]+", ""))
                .anyMatch(line ->
                        START.matcher(line).lookingAt() || line.startsWith("MSH|") || line.startsWith("PID|1|"));
    }

    /** True when there is a header further in, or with something before it on its line. */
    @Internal
    public static boolean holdsHl7(Path file) throws IOException {
        return firstLines(file, PEEK_IN_A_LOG).anyMatch(line -> Surroundings.headerIn(line) >= 0);
    }

    private static Stream<String> firstLines(Path file, int bytes) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] head = in.readNBytes(bytes);
            return new String(head, requireNonNullElse(CharacterSets.utf16(head), UTF_8)).lines();
        }
    }

    /** The next message's bytes, or null at the end. Segments that are in no message come out too, to be refused. */
    public byte @Nullable [] next() throws IOException {
        String message = nextMessage();
        for (; message != null && surroundings.isLog() && ACK.matcher(message).lookingAt(); acksSkipped++) {
            message = nextMessage();
        }
        return message == null ? null : message.getBytes(ISO_8859_1);
    }

    /** How many lines were a log's own, or other text around the messages. Ask after the last message. */
    @Internal
    public int linesSkipped() {
        return surroundings.linesSkipped();
    }

    /** How many of a log's messages were only ACKs. Ask after the last message. */
    @Internal
    public int acksSkipped() {
        return acksSkipped;
    }

    private @Nullable String nextMessage() throws IOException {
        StringBuilder message = new StringBuilder();
        for (String line; (line = nextLine()) != null; ) {
            String content = contentOf(line);
            boolean header =
                    content.startsWith("MSH|") || START.matcher(content).lookingAt();
            Matcher trailer = TRAILER.matcher(content);
            if ((header || trailer.matches()) && !message.isEmpty()) {
                pushedBack = line;
                break;
            }
            frameOpen |= line.lastIndexOf('\u000B', line.length() - content.length()) >= 0;
            if (header && !content.startsWith("MSH")) {
                open(content);
            } else if (trailer.matches()) {
                close(trailer.group(1), requireNonNullElse(trailer.group(2), ""));
            } else if (!message.isEmpty() || !content.isEmpty()) {
                int end = line.indexOf('\u001C');
                String kept = message.isEmpty() ? content : line;
                message.append(
                        kept,
                        0,
                        Math.max(0, Math.min(kept.length() - (end < 0 ? 0 : 1), limit + 1 - message.length())));
            }
            if (line.endsWith("\u001C")) {
                frameOpen = false;
                if (!message.isEmpty()) {
                    break;
                }
            }
        }
        if (message.isEmpty()) {
            return null;
        }
        messagesInBatch += message.indexOf("MSH") == 0 ? 1 : 0;
        return message.toString();
    }

    /** The signs that the file is not whole. Ask after the last message. */
    public List<Refusal> faults() {
        List<Refusal> all = new ArrayList<>(faults);
        String ofLog = surroundings.fault();
        if (ofLog != null) {
            all.add(fault("MSH", ofLog));
        } else if (batchOpen || fileOpen) {
            all.add(fault(batchOpen ? "BTS" : "FTS", "the trailer is missing, so the file may be cut short"));
        } else if (frameOpen) {
            all.add(fault("MSH", "the last MLLP frame has no end, so the file may be cut short"));
        }
        return all;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private void open(String header) {
        if (header.startsWith("FHS")) {
            fileOpen = true;
            batches = 0;
        } else {
            batchOpen = true;
            batches++;
        }
        messagesInBatch = 0;
    }

    private void close(String trailer, String stated) {
        boolean batch = trailer.equals("BTS");
        int actual = batch ? messagesInBatch : Math.max(batches, 1);
        if (!stated.isEmpty() && !stated.matches("0*" + actual) && !(!batch && batches == 0 && stated.matches("0+"))) {
            faults.add(fault(
                    trailer + "-1",
                    "the trailer counts " + stated + (batch ? " messages" : " batches") + ", but there are " + actual));
        }
        batchOpen = false;
        fileOpen &= batch;
        messagesInBatch = 0;
    }

    private static Refusal fault(String field, String cause) {
        return new Refusal(Refusal.Reason.UNREADABLE, field, cause);
    }

    static String contentOf(String line) {
        int start = 0;
        while (start < line.length() && (line.charAt(start) <= ' ' || line.startsWith(BYTE_ORDER_MARK, start))) {
            start += line.charAt(start) <= ' ' ? 1 : BYTE_ORDER_MARK.length();
        }
        return line.substring(start);
    }

    /** A line with its end, one character for each byte. */
    private @Nullable String nextLine() throws IOException {
        String line = pushedBack == null ? unwrappedLine() : pushedBack;
        pushedBack = null;
        if (line == null) {
            return null;
        }
        // Files that were joined without a line end put a header in the middle of a line.
        int joined = line.indexOf("MSH|^~\\&", 1);
        if (joined > 0
                && !contentOf(line.substring(0, joined)).isEmpty()
                && !line.startsWith("OBX")
                && !line.startsWith("NTE")) {
            pushedBack = line.substring(joined);
            return line.substring(0, joined);
        }
        return line;
    }

    private @Nullable String unwrappedLine() throws IOException {
        String line = surroundings.poll();
        for (String raw; line == null && (raw = readLine()) != null; line = surroundings.poll()) {
            surroundings.add(raw);
        }
        if (line == null) {
            surroundings.endEntry();
            line = surroundings.poll();
        }
        return line;
    }

    private @Nullable String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        while (true) {
            if (position == filled) {
                position = 0;
                filled = Math.max(0, in.read(buffer));
                if (filled == 0) {
                    return line.isEmpty() ? null : line.toString();
                }
            }
            int start = position;
            boolean hasEnded = false;
            while (position < filled && !hasEnded) {
                byte next = buffer[position++];
                hasEnded = next == '\r' || next == '\n' || next == 0x1C;
            }
            int room = Math.max(0, limit + 1 - line.length());
            line.append(new String(buffer, start, Math.min(position - start, room), ISO_8859_1));
            if (hasEnded) {
                return line.toString();
            }
        }
    }
}
