package au.bowerbird.hl7;

import static java.util.Objects.requireNonNullElse;

import ca.uhn.hl7v2.model.Composite;
import ca.uhn.hl7v2.model.ExtraComponents;
import ca.uhn.hl7v2.model.Primitive;
import ca.uhn.hl7v2.model.Type;
import ca.uhn.hl7v2.model.Variable;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One repetition of a field, or one of its components. A part that was not sent is empty, never null. */
public final class Value {
    static final Value EMPTY = new Value(null, Delimiters.USUAL);

    private static final String NULL = "\"\"";
    /** Control characters, which FHIR forbids, and the invisible ones that come with text pasted from a document. */
    private static final Pattern INVISIBLE =
            Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\x7F\\u00AD\\u200B\\uFEFF]");

    private final @Nullable Type type;
    private final Delimiters delimiters;

    Value(@Nullable Type type, Delimiters delimiters) {
        this.type = type instanceof Variable variable ? variable.getData() : type;
        this.delimiters = delimiters;
    }

    /** A component, or a component's subcomponent, counted from 1. */
    public Value part(int number) {
        if (type instanceof Composite composite) {
            Type[] parts = composite.getComponents();
            return number <= parts.length ? new Value(parts[number - 1], delimiters) : EMPTY;
        }
        if (type == null || number == 1) {
            return this;
        }
        ExtraComponents extra = type.getExtraComponents();
        return number - 1 <= extra.numComponents() ? new Value(extra.getComponent(number - 2), delimiters) : EMPTY;
    }

    /** The text of its first part: unescaped, trimmed, and empty for {@code ""}. */
    public String text() {
        String raw = raw();
        return raw.isEmpty() || raw.equals(NULL)
                ? ""
                : visible(delimiters.unescape(raw)).strip();
    }

    public String text(int part) {
        return part(part).text();
    }

    /** Its parts with their separator back in, for a name or street in which the sender did not escape an ampersand. */
    public String wholeText() {
        if (!(type instanceof Composite composite)) {
            return text();
        }
        return IntStream.rangeClosed(1, composite.getComponents().length)
                .mapToObj(number -> visible(delimiters.unescape(part(number).raw())))
                .collect(Collectors.joining(String.valueOf(delimiters.subcomponent())))
                .strip();
    }

    /** True when it says {@code ""}, and nothing else. */
    public boolean clears() {
        return raw().strip().equals(NULL) && isEmpty();
    }

    public boolean isEmpty() {
        if (type instanceof Composite composite) {
            return Arrays.stream(composite.getComponents()).allMatch(part -> new Value(part, delimiters).isEmpty());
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

    private String raw() {
        if (type instanceof Composite) {
            return part(1).raw();
        }
        return type instanceof Primitive primitive ? requireNonNullElse(primitive.getValue(), "") : "";
    }
}
