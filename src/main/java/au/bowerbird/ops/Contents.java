package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.record.Format;
import au.bowerbird.table.Row;
import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/**
 * A record as it came, for reading.
 *
 * @param sections its segments or its row, with each field that is not empty; none if it cannot be read
 * @param shortened whether anything was left out for its length
 */
public record Contents(String text, List<Section> sections, boolean shortened) {
    private static final int MOST_SEGMENTS = 200;
    private static final int LONGEST_LINE = 4000;

    public record Section(String name, List<Field> fields) {}

    /**
     * One field or cell.
     *
     * @param place such as PID-8, or a column's number
     */
    public record Field(String place, String name, String value) {}

    static Contents of(Format format, byte[] raw) {
        try {
            return switch (format) {
                case HL7 -> ofMessage(Hl7Message.read(raw));
                case ROW -> ofLines(lines(raw), List.of(section(Row.read(raw))));
                case DECISION -> ofLines(lines(raw), List.of());
            };
        } catch (Refusal unreadable) {
            return ofLines(lines(raw), List.of());
        }
    }

    private static Contents ofMessage(Hl7Message message) {
        var segments = message.segments();
        char separator = message.msh().line().charAt("MSH".length());
        return ofLines(
                segments.stream().map(Segment::line).toList(),
                segments.stream()
                        .limit(MOST_SEGMENTS)
                        .map(segment -> section(segment, separator))
                        .toList());
    }

    private static Contents ofLines(List<String> lines, List<Section> sections) {
        return new Contents(
                lines.stream().limit(MOST_SEGMENTS).map(Contents::shorten).collect(Collectors.joining("\n")),
                sections,
                lines.size() > MOST_SEGMENTS || lines.stream().anyMatch(line -> line.length() > LONGEST_LINE));
    }

    private static List<String> lines(byte[] raw) {
        return new String(raw, UTF_8).lines().limit(MOST_SEGMENTS + 1).toList();
    }

    private static Section section(Segment segment, char separator) {
        var values = Splitter.on(separator).splitToList(segment.line());
        var fields = new ArrayList<Field>();
        for (int i = 1; i < values.size(); i++) {
            int number = segment.is("MSH") ? i + 1 : i; // MSH-1 is the separator itself
            if (!values.get(i).isEmpty()) {
                fields.add(
                        new Field(segment.at(number), FieldNames.of(segment.name(), number), shorten(values.get(i))));
            }
        }
        return new Section(segment.name(), fields);
    }

    private static Section section(Row row) {
        var fields = IntStream.range(0, row.cells().size())
                .filter(i -> !row.cells().get(i).isEmpty())
                .mapToObj(i -> new Field(
                        Integer.toString(i + 1),
                        i < row.header().size() ? row.header().get(i) : "",
                        shorten(row.cells().get(i))))
                .toList();
        return new Section("Row", fields);
    }

    private static String shorten(String text) {
        return StringUtils.abbreviate(text, "…", LONGEST_LINE);
    }
}
