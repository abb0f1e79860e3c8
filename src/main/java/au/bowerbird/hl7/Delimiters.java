package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Refusal;
import ca.uhn.hl7v2.parser.EncodingCharacters;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A message's separators, and its escape sequences. HAPI's own unescaping loses backslashes and line breaks. */
record Delimiters(
        char field, char component, char repetition, char escape, char subcomponent, char truncation, Charset charset) {
    static final Delimiters USUAL = new Delimiters('|', '^', '~', '\\', '&', '#', UTF_8);

    private static final Pattern HEX = Pattern.compile("X(\\p{XDigit}{2})++");
    private static final Pattern BLANK_LINES = Pattern.compile("(?i)\\.sp ?\\+?(\\d{0,2})");
    /** Highlighting, filling and indents; a change of character set; and the sender's own, which has no agreed meaning. */
    private static final Pattern LAYOUT = Pattern.compile(
            "H|N|(?i:\\.fi|\\.nf|\\.(in|ti) ?[+-]?\\d*)|C\\p{XDigit}{4}|M(\\p{XDigit}{2}){2,3}|Z[!-~]{0,40}");
    /** Stand in for separators that an old sender leaves out of MSH-2. */
    private static final String UNUSED = "\uE000\uE001";

    static Delimiters of(String header, Charset charset) {
        int end = header.length() < 4 ? -1 : header.indexOf(header.charAt(3), 4);
        // Whoever copies a header from source code may leave its backslash doubled.
        String given = end < 0 ? "" : header.substring(3, end).replace("\\\\", "\\");
        boolean usable = given.length() >= 3
                && given.length() <= 6
                && given.chars().distinct().count() == given.length()
                && given.chars().noneMatch(c -> Character.isLetterOrDigit(c) || c == ' ');
        if (!usable) {
            throw new Refusal(Refusal.Reason.UNREADABLE, "MSH-2", "the delimiters are missing or not all different");
        }
        String all = given.length() < 5 ? given + UNUSED.substring(given.length() - 3) : given;
        return new Delimiters(
                all.charAt(0),
                all.charAt(1),
                all.charAt(2),
                all.charAt(3),
                all.charAt(4),
                all.length() > 5 ? all.charAt(5) : '#',
                charset);
    }

    static List<String> split(String text, char separator) {
        List<String> parts = new ArrayList<>();
        int start = 0;
        for (int end; (end = text.indexOf(separator, start)) >= 0; start = end + 1) {
            parts.add(text.substring(start, end));
        }
        parts.add(text.substring(start));
        return parts;
    }

    EncodingCharacters forHapi() {
        return new EncodingCharacters(field, component, repetition, escape, subcomponent);
    }

    /** An escape character that starts no known sequence is text, as in the address {@code 3\12 Smith St}. */
    String unescape(String text) {
        if (text.indexOf(escape) < 0) {
            return text;
        }
        StringBuilder plain = new StringBuilder(text.length());
        int at = 0;
        while (at < text.length()) {
            int end = text.charAt(at) == escape ? text.indexOf(escape, at + 1) : -1;
            String meaning = end < 0 ? null : meaningOf(text.substring(at + 1, end));
            if (meaning == null) {
                plain.append(text.charAt(at++));
            } else {
                plain.append(meaning);
                at = end + 1;
            }
        }
        return plain.toString();
    }

    String escape(String text) {
        String special = "" + field + component + repetition + escape + subcomponent;
        StringBuilder escaped = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int which = special.indexOf(c);
            if (which >= 0) {
                escaped.append(escape).append("FSRET".charAt(which)).append(escape);
            } else {
                escaped.append(c < ' ' ? ' ' : c);
            }
        }
        return escaped.toString();
    }

    private @Nullable String meaningOf(String sequence) {
        return switch (sequence) {
            case "F" -> String.valueOf(field);
            case "S" -> String.valueOf(component);
            case "R" -> String.valueOf(repetition);
            case "E" -> String.valueOf(escape);
            case "T" -> String.valueOf(subcomponent);
            case "P" -> String.valueOf(truncation);
            case ".br", ".ce", ".BR", ".CE" -> "\n";
            default -> meaningOfLonger(sequence);
        };
    }

    private @Nullable String meaningOfLonger(String sequence) {
        if (HEX.matcher(sequence).matches()) {
            byte[] bytes = HexFormat.of().parseHex(sequence.substring(1));
            return new String(bytes, charset.name().startsWith("ISO") ? charset : CharacterSets.sniff(bytes));
        }
        Matcher blank = BLANK_LINES.matcher(sequence);
        if (blank.matches()) {
            return "\n".repeat(blank.group(1).isEmpty() ? 1 : Integer.parseInt(blank.group(1)));
        }
        if (sequence.matches("(?i)\\.sk ?\\+?\\d*")) {
            return " ";
        }
        return LAYOUT.matcher(sequence).matches() ? "" : null;
    }
}
