package au.bowerbird.hl7;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** One repetition of a field, or one of its components. A part that was not sent is empty, never null. */
public final class Value {
    static final Value EMPTY = new Value("", Level.SUBCOMPONENT, Delimiters.USUAL);
    private static final String NULL = "\"\"";

    /** Control characters, which FHIR forbids, and the invisible ones that come with text pasted from a document. */
    private static final Pattern INVISIBLE =
            Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\x7F\\u00AD\\u200B\\uFEFF]");

    enum Level {
        FIELD,
        COMPONENT,
        SUBCOMPONENT
    }

    private final String sent;
    private final Level level;
    private final Delimiters delimiters;
    private @Nullable List<Value> parts;
    private @Nullable String text;

    Value(String sent, Level level, Delimiters delimiters) {
        this.sent = sent;
        this.level = level;
        this.delimiters = delimiters;
    }

    /** Splits a text at a separator. One that only ends the text starts nothing. */
    static List<Value> split(String sent, char separator, Level level, Delimiters delimiters) {
        List<Value> values = new ArrayList<>();
        for (int start = 0, end; start < sent.length(); start = end + 1) {
            end = sent.indexOf(separator, start);
            end = end < 0 ? sent.length() : end;
            values.add(start == end ? EMPTY : new Value(sent.substring(start, end), level, delimiters));
        }
        return values;
    }

    /** A component, or a component's subcomponent, counted from 1. */
    public Value part(int number) {
        if (!hasParts()) {
            return number == 1 ? this : EMPTY;
        }
        return number <= parts().size() ? parts().get(number - 1) : EMPTY;
    }

    /** The text of its first part: unescaped, trimmed, and empty for {@code ""}. */
    public String text() {
        if (text == null) {
            String raw = raw();
            text = raw.isEmpty() || raw.equals(NULL)
                    ? ""
                    : visible(delimiters.unescape(raw)).strip();
        }
        return text;
    }

    public String text(int part) {
        return part(part).text();
    }

    /**
     * The text with its subcomponents joined again, for a name or street in which the sender did not escape an
     * ampersand.
     */
    public String wholeText() {
        if (parts().size() < 2) {
            return hasParts() ? part(1).wholeText() : text();
        }
        return parts().stream()
                .map(part -> visible(delimiters.unescape(part.raw())))
                .collect(Collectors.joining(String.valueOf(delimiters.subcomponent())))
                .strip();
    }

    /** True when it says {@code ""}, and nothing else. */
    public boolean clears() {
        return raw().strip().equals(NULL) && isEmpty();
    }

    public boolean isEmpty() {
        for (Value part : parts()) {
            if (!part.isEmpty()) {
                return false;
            }
        }
        return text().isEmpty();
    }

    static String visible(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < ' ' || text.charAt(i) > '~') {
                return INVISIBLE.matcher(text).replaceAll("");
            }
        }
        return text;
    }

    private boolean hasParts() {
        return !parts().isEmpty();
    }

    /** A value with no separator in it has no parts. */
    private List<Value> parts() {
        if (parts == null) {
            boolean hasSubcomponents = level != Level.SUBCOMPONENT && sent.indexOf(delimiters.subcomponent()) >= 0;
            if (level == Level.FIELD && (hasSubcomponents || sent.indexOf(delimiters.component()) >= 0)) {
                String filled = StringUtils.stripEnd(sent, String.valueOf(delimiters.component()));
                parts = filled.isEmpty()
                        ? List.of(EMPTY)
                        : split(filled, delimiters.component(), Level.COMPONENT, delimiters);
            } else {
                parts = hasSubcomponents
                        ? split(sent, delimiters.subcomponent(), Level.SUBCOMPONENT, delimiters)
                        : List.of();
            }
        }
        return parts;
    }

    private String raw() {
        return hasParts() ? part(1).raw() : sent;
    }
}
