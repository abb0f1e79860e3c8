package au.bowerbird.source;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A field of a segment, or with a component above 0 a part of it: {@code ZSG-2} or {@code OBR-3.1}. */
public record FieldPath(String segment, int field, int component) {
    private static final Pattern FORM = Pattern.compile("([A-Z][A-Z0-9]{2})-([1-9]\\d{0,2})(?:[.-]([1-9]\\d?))?");

    static FieldPath parse(String text, YamlNode place) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw place.error("'" + text + "' is not a field like ZSG-2 or OBR-3.1");
        }
        return new FieldPath(
                parts.group(1),
                Integer.parseInt(parts.group(2)),
                parts.group(3) == null ? 0 : Integer.parseInt(parts.group(3)));
    }

    @Override
    public String toString() {
        return segment + "-" + field + (component == 0 ? "" : "." + component);
    }
}
