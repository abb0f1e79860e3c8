package au.bowerbird.ops;

import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;

/**
 * Lines to put in a source's file.
 *
 * @param file its path in the mappings folder
 * @param newFile whether it has yet to be made
 */
public record SourceEdit(String file, boolean newFile, String lines) {

    static SourceEdit of(Mappings mappings, Source source, String lines) {
        var name = source.name();
        int at = name.indexOf('@');
        if (at < 0) {
            return new SourceEdit(path(name), !mappings.hasFileFor(name), lines);
        }
        var match = matchLine("application", name.substring(0, at)) + matchLine("facility", name.substring(at + 1));
        if (match.isEmpty()) {
            return new SourceEdit(path(Mappings.DEFAULT), false, lines);
        }
        var stem = StringUtils.strip(
                StringUtils.left(name, 60).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-"), "-");
        var free = stem.isEmpty() ? "sender" : stem;
        while (mappings.hasFileFor(free)) {
            free += "-2";
        }
        return new SourceEdit(path(free), true, "match:\n" + match + lines);
    }

    /** A sender's text as a YAML scalar. JSON's quoting is YAML's too. */
    static String scalar(String text) {
        return text.matches("[A-Za-z0-9][A-Za-z0-9_.-]*")
                ? text
                : TextNode.valueOf(text).toString();
    }

    private static String matchLine(String key, String value) {
        return value.isBlank() ? "" : "  " + key + ": " + scalar(value) + "\n";
    }

    private static String path(String name) {
        return "sources/" + name + ".yaml";
    }
}
