package au.bowerbird.hl7;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.Message;
import com.google.common.base.CharMatcher;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A message as a flat list of segments, since position decides whose fact a segment holds. Not thread-safe. */
public final class Hl7Message {
    /** The largest message in a file, and the default of the setting for the listeners. */
    @Internal
    public static final int MAX_MEGABYTES = 32;

    /** When a message is too large, this much of it is kept to show whose it was. */
    @Internal
    public static final int BYTES_KEPT_OF_A_LARGER_ONE = 64 << 10;

    public static final int MAX_SEGMENTS = 20_000;
    public static final int MAX_REPETITIONS = 1_000;
    /** Bounds the parser's memory, which grows with each separator. */
    public static final int MAX_SEPARATORS = 500_000;

    private static final int HEADER_LIMIT = 8192;
    private static final int MOST_UNREAD = 200;

    private final byte[] raw;
    private final Delimiters delimiters;
    private final List<Segment> segments = new ArrayList<>();
    private final List<Finding> findings;
    /** The lines as they were sent, before each ADD was joined to its segment. */
    private final List<String> lines;

    private Hl7Message(byte[] raw, Delimiters delimiters, List<String> lines, List<Finding> findings) {
        this.raw = raw;
        this.delimiters = delimiters;
        this.findings = findings;
        Map<String, Integer> seen = new HashMap<>();
        this.lines = lines;
        for (String line : Continuations.joined(lines)) {
            segments.add(new Segment(line, seen.merge(line.substring(0, 3), 1, Integer::sum), delimiters));
        }
    }

    /**
     * Decodes the bytes and finds the segments.
     *
     * @throws Refusal when the bytes are not one HL7 message, or are past a limit
     */
    public static Hl7Message read(byte[] raw) {
        Findings findings = new Findings();
        Charset charset = CharacterSets.of(raw, findings);
        String text = withoutFraming(new String(raw, charset));
        Delimiters delimiters = delimitersOf(text, charset);
        checkSeparators(text, delimiters);
        List<String> lines = SegmentLines.of(text, delimiters.field(), findings);
        checkLines(lines, delimiters);
        return new Hl7Message(raw, delimiters, lines, findings.all());
    }

    /** Just the MSH segment, which may be readable when the whole is not. */
    public static Optional<Hl7Message> header(byte[] raw) {
        byte[] head = Arrays.copyOf(raw, Math.min(raw.length, HEADER_LIMIT));
        Charset charset = requireNonNullElse(CharacterSets.utf16(head), CharacterSets.sniff(head));
        String line =
                withoutFraming(new String(head, charset)).lines().findFirst().orElse("");
        try {
            return Optional.of(new Hl7Message(raw, delimitersOf(line, charset), List.of(line), List.of()));
        } catch (Refusal notHl7) {
            return Optional.empty();
        }
    }

    /** The text of any bytes, readable as HL7 or not, with a carriage return after each line. */
    @Internal
    public static String textOf(byte[] raw) {
        Charset charset;
        try {
            charset = CharacterSets.of(raw, new Findings());
        } catch (Refusal unknown) {
            charset = CharacterSets.sniff(raw);
        }
        String text = withoutFraming(new String(raw, charset));
        return (text.contains("\r") ? text.replace("\r\n", "\r") : text.replace('\n', '\r')) + "\r";
    }

    /** Bytes that are read as this text, whatever its MSH-18 says. */
    @Internal
    public static byte[] bytesOf(String text) {
        return (CharMatcher.ascii().matchesAllOf(text) || text.startsWith("\uFEFF") ? text : "\uFEFF" + text)
                .getBytes(StandardCharsets.UTF_8);
    }

    public byte[] raw() {
        return raw;
    }

    public List<Segment> segments() {
        return Collections.unmodifiableList(segments);
    }

    public Optional<Segment> first(String name) {
        return segments.stream().filter(segment -> segment.is(name)).findFirst();
    }

    public Segment msh() {
        return segments.get(0);
    }

    /** The segments, like ZPD, and the fields, like PID-16, that hold data and have not been read. */
    @Internal
    public List<String> unread() {
        return segments.stream()
                .skip(1)
                .flatMap(Segment::unread)
                .distinct()
                .limit(MOST_UNREAD)
                .sorted()
                .toList();
    }

    /** What was odd about its bytes and lines. */
    public List<Finding> findings() {
        return findings;
    }

    public String application() {
        return nameOf(msh().first(3));
    }

    public String facility() {
        return nameOf(msh().first(4));
    }

    public String controlId() {
        return msh().text(10);
    }

    /** MSH-9.1, like ADT. */
    public String code() {
        return msh().code(9);
    }

    /** MSH-9.2, like A08. Version 2.1 has it only in EVN-1. */
    public String event() {
        String event = msh().first(9).text(2).toUpperCase(Locale.ROOT);
        if (!event.isEmpty()) {
            return event.equals("RO1") ? "R01" : event; // as HL7's own examples spell it
        }
        return first("EVN").map(evn -> evn.code(1)).orElse("");
    }

    /** True when a DSC says that another message has the rest. */
    @Internal
    public boolean isUnfinished() {
        Segment last = segments.get(segments.size() - 1);
        return last.is("DSC") && !last.code(2).equals("I");
    }

    /** True when its MSH-14 is the pointer in that message's DSC, and they have one sender. */
    @Internal
    public boolean continues(Hl7Message earlier) {
        return earlier.isUnfinished()
                && hasPointerOf(
                        earlier,
                        earlier.segments.get(earlier.segments.size() - 1).text(1));
    }

    /** True when both are from one sender, and this one's MSH-14 is that pointer. */
    @Internal
    public boolean hasPointerOf(Hl7Message other, String pointer) {
        return !pointer.isEmpty()
                && pointer.equals(msh().text(14))
                && application().equals(other.application())
                && facility().equals(other.facility());
    }

    /** The message that the two make together. */
    @Internal
    public Hl7Message after(Hl7Message earlier) {
        List<String> all = Continuations.whole(earlier.lines, lines);
        checkLines(all, delimiters);
        return new Hl7Message(raw, delimiters, all, findings);
    }

    /** Gives the message's type and event, like ADT^A08. */
    public String type() {
        return event().isEmpty() ? code() : code() + "^" + event();
    }

    public String version() {
        return msh().text(12);
    }

    /** The whole message in HAPI's generic model, for the terser language in routes. */
    public Message hapi() {
        try {
            return GenericParser.message(segments.stream().map(Segment::line).toList(), delimiters);
        } catch (HL7Exception e) {
            throw new Refusal(Refusal.Reason.UNREADABLE, "MSH", "the message cannot be parsed");
        }
    }

    Delimiters delimiters() {
        return delimiters;
    }

    private static String nameOf(Value hd) {
        return hd.text(1).isEmpty() ? hd.text(2) : hd.text(1);
    }

    private static String withoutFraming(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && (text.charAt(start) <= ' ' || text.charAt(start) == '\uFEFF')) {
            start++;
        }
        while (end > start && text.charAt(end - 1) < ' ') {
            end--;
        }
        return text.regionMatches(true, start, "MSH", 0, 3) && !text.startsWith("MSH", start)
                ? "MSH" + text.substring(start + 3, end)
                : text.substring(start, end);
    }

    private static Delimiters delimitersOf(String text, Charset charset) {
        if (text.startsWith("FHS") || text.startsWith("BHS")) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    "MSH",
                    "this is a batch; send its messages one by one, or drop it as a file");
        }
        if (!text.startsWith("MSH")) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE, "MSH", "this is not HL7: it does not start with an MSH segment");
        }
        return Delimiters.of(
                text.substring(0, Math.min(text.length(), 12))
                        .lines()
                        .findFirst()
                        .orElse(""),
                charset);
    }

    private static void checkSeparators(String text, Delimiters delimiters) {
        int separators = IntStream.of(
                        delimiters.field(), delimiters.component(), delimiters.repetition(), delimiters.subcomponent())
                .map(separator -> SegmentLines.count(text, (char) separator))
                .sum();
        if (separators > MAX_SEPARATORS) {
            throw new Refusal(
                    Refusal.Reason.TOO_LARGE,
                    "MSH",
                    "the message has more than " + MAX_SEPARATORS + " fields and components");
        }
    }

    private static void checkLines(List<String> lines, Delimiters delimiters) {
        if (lines.size() > MAX_SEGMENTS) {
            throw new Refusal(
                    Refusal.Reason.TOO_LARGE, "MSH", "the message has more than " + MAX_SEGMENTS + " segments");
        }
        for (String line : lines.subList(1, lines.size())) {
            String name = line.substring(0, 3);
            if (name.equals("MSH")) {
                throw new Refusal(
                        Refusal.Reason.UNREADABLE, "MSH", "there is a second MSH segment; send each message by itself");
            }
            // A report's text repeats once for each line.
            if (!name.equals("OBX")
                    && !name.equals("NTE")
                    && SegmentLines.count(line, delimiters.repetition()) > MAX_REPETITIONS) {
                throw new Refusal(
                        Refusal.Reason.TOO_LARGE,
                        name,
                        "the segment has more than " + MAX_REPETITIONS + " repetitions");
            }
        }
    }
}
