package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.text.StringEscapeUtils;

/**
 * The quotes around a message, as in CSV, SQL or JSON.
 *
 * @param mark that opened it, or 0
 * @param isEscaped its backslashes are doubled, as in JSON
 */
record Quoting(char mark, boolean isEscaped) {
    static final Quoting NONE = new Quoting('\0', false);

    private static final Pattern OPENING = Pattern.compile("([\"'])(?i:\\\\x0b|\\\\u000b|\\\\v|\\x0B|<VT>|<SB>)?$");
    private static final Pattern ESCAPES =
            Pattern.compile("(?:\\\\u\\p{XDigit}{4}){1,2}|\\\\x\\p{XDigit}{2}|\\\\[\\\\\"'/rnt]");
    /** Two quotes that are a whole field are HL7's own, in a file that doubles none. */
    private static final Pattern DOUBLED = Pattern.compile("\"\"\"\"|(?<![|^~&])\"\"|\"\"(?![|^~&\r\n]|$)");

    private static final Pattern ENDS_A_VALUE = Pattern.compile("(?i)\\s*+(?:$|[,;\t})\\]][^|]*?(?:MSH\\||$))");

    static Quoting after(String prefix, boolean isEscaped) {
        Matcher opening = OPENING.matcher(prefix);
        return new Quoting(opening.find() ? opening.group(1).charAt(0) : '\0', isEscaped);
    }

    boolean isOpen() {
        return mark != '\0';
    }

    boolean closesIn(String line) {
        return close(line) >= 0;
    }

    /** The line up to any closing quote, as it was before it was quoted. */
    String inside(String line) {
        int close = close(line);
        String text = close < 0 ? line : line.substring(0, close) + "\r";
        if (isEscaped) {
            return ESCAPES.matcher(text).replaceAll(escape -> Matcher.quoteReplacement(bytesOf(escape.group())));
        }
        return mark == '"'
                ? DOUBLED.matcher(text).replaceAll(quotes -> quotes.group()
                        .substring(quotes.group().length() / 2))
                : mark == '\'' ? text.replace("''", "'") : text;
    }

    String after(String line) {
        int close = close(line);
        return close < 0 ? "" : line.substring(close + 1);
    }

    /** Quotes inside the text come in pairs, but for an apostrophe. */
    private int close(String line) {
        boolean isOdd = false;
        for (int at = 0; isOpen() && at < line.length(); at++) {
            if (isEscaped && line.charAt(at) == '\\') {
                at++;
            } else if (line.charAt(at) == mark) {
                isOdd = !isOdd;
                if ((isOdd || mark == '\'')
                        && ENDS_A_VALUE
                                .matcher(line)
                                .region(at + 1, line.length())
                                .lookingAt()) {
                    return at;
                }
            }
        }
        return -1;
    }

    private static String bytesOf(String escape) {
        return escape.startsWith("\\x")
                ? Character.toString(Integer.parseInt(escape.substring(2), 16))
                : new String(StringEscapeUtils.unescapeJava(escape).getBytes(UTF_8), ISO_8859_1);
    }
}
