package au.bowerbird.hl7;

import au.bowerbird.change.Internal;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One segment, parsed when a field is first read. */
public final class Segment {
    private static final Pattern SET_ID = Pattern.compile("....\\d{1,4}(\\W|$)");

    private final String line;
    private final String name;
    private final int occurrence;
    private final Delimiters delimiters;
    private final BitSet read = new BitSet();
    private @Nullable List<String> fields;
    private final Map<Integer, List<Value>> values = new HashMap<>();

    Segment(String line, int occurrence, Delimiters delimiters) {
        this.line = line;
        this.name = line.substring(0, 3);
        this.occurrence = occurrence;
        this.delimiters = delimiters;
    }

    public String name() {
        return name;
    }

    public boolean is(String wanted) {
        return name.equals(wanted);
    }

    /** Returns its place among the message's segments of this name, counting from 1. */
    public int occurrence() {
        return occurrence;
    }

    /** The name of one of its fields, like {@code PID-8}. */
    public String at(int field) {
        return name + "-" + field;
    }

    public List<Value> repeats(int field) {
        List<Value> repeats = values.get(field);
        if (repeats == null) {
            // A header's first two fields are the separators themselves.
            repeats = Collections.unmodifiableList(
                    is("MSH") && field <= 2
                            ? List.of(new Value(
                                    field == 1 ? String.valueOf(delimiters.field()) : raw(field),
                                    Value.Level.SUBCOMPONENT,
                                    delimiters))
                            : Value.split(raw(field), delimiters.repetition(), Value.Level.FIELD, delimiters));
            values.put(field, repeats);
        }
        return repeats;
    }

    public Value first(int field) {
        List<Value> repeats = repeats(field);
        return repeats.isEmpty() ? Value.EMPTY : repeats.get(0);
    }

    public String text(int field) {
        return first(field).text();
    }

    /** A code of an HL7 table, which senders sometimes type in lower case. */
    public String code(int field) {
        return text(field).toUpperCase(Locale.ROOT);
    }

    /** True when the field is {@code ""}, which deletes what was stored. */
    public boolean clears(int field) {
        return first(field).clears() && repeats(field).stream().allMatch(Value::isEmpty);
    }

    /** A field as free text: component separators are text, each repetition is a line, and indents stay. */
    public String prose(int field) {
        String raw = raw(field);
        if (raw.equals("\"\"")) {
            return "";
        }
        String text = delimiters.unescape(raw.replace(delimiters.repetition(), '\n'));
        return Value.visible(text).replace("\r\n", "\n").replace('\r', '\n').stripTrailing();
    }

    /** A field exactly as it was sent. */
    public String raw(int field) {
        read.set(field);
        List<String> fields = fields();
        int index = is("MSH") ? field - 1 : field; // MSH-1 is the separator itself
        return index < fields.size() ? fields.get(index) : "";
    }

    /** Each field that holds something, and whether it has been read. */
    @Internal
    public SortedMap<Integer, Boolean> fieldsRead() {
        List<String> fields = fields();
        SortedMap<Integer, Boolean> filled = new TreeMap<>();
        int shift = is("MSH") ? 1 : 0;
        for (int index = 1 + shift; index < fields.size(); index++) {
            if (!fields.get(index).isEmpty() && fields.get(index).chars().anyMatch(Character::isLetterOrDigit)) {
                filled.put(index + shift, read.get(index + shift));
            }
        }
        return filled;
    }

    /** A set id only counts the segments, and EVN-1 repeats MSH-9. */
    Stream<String> unread() {
        boolean wasOpened = !read.isEmpty();
        SortedMap<Integer, Boolean> fields = fieldsRead();
        if (is("EVN") || (!name.startsWith("Z") && SET_ID.matcher(line).lookingAt())) {
            fields.remove(1);
        }
        return fields.entrySet().stream()
                .filter(field -> !field.getValue())
                .map(field -> wasOpened ? at(field.getKey()) : name);
    }

    /** The segment exactly as it was sent. */
    public String line() {
        return line;
    }

    private List<String> fields() {
        if (fields == null) {
            fields = Delimiters.split(line, delimiters.field());
        }
        return fields;
    }
}
