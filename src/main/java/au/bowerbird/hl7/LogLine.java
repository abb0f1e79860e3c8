package au.bowerbird.hl7;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** @param prefix what a log or an export has put before a message, on its first line */
record LogLine(String prefix) {
    private static final Pattern REMARKS =
            Pattern.compile("(?:[ ,;]++(?:\\(\\d+ \\w+\\)|[\\w.-]++=[^\\s|^]*+)){1,20}+\\s*+$");
    private static final Pattern CUT = Pattern.compile("(?i)(?:\\.\\.\\.|[\\[(<]truncated[^|]*)\\s*+$");
    private static final Pattern THREAD = Pattern.compile("\\[[A-Za-z][^]]*\\d]");

    /** True when the log has shortened this line. */
    static boolean isCut(String line) {
        return CUT.matcher(line).find();
    }

    /** The line, less what follows the message on it. */
    String withoutTail(String line) {
        int lastField = line.lastIndexOf('|') + 1;
        String opening = prefix.substring(prefix.length() - 1);
        int bracket = "[({".indexOf(opening);
        int end = bracket >= 0
                ? line.lastIndexOf("])}".charAt(bracket))
                : ",;\t".contains(opening) ? line.indexOf(opening, lastField) : -1;
        return end >= lastField
                ? line.substring(0, end) + "\r"
                : line.substring(0, lastField)
                        + REMARKS.matcher(line.substring(lastField)).replaceFirst("\r");
    }

    /** True when another line's prefix names another thread, whose message its segment belongs to. */
    boolean isOtherThread(String other) {
        return !threadsIn(prefix).isEmpty()
                && !threadsIn(other).isEmpty()
                && !threadsIn(prefix).equals(threadsIn(other));
    }

    private static List<String> threadsIn(String text) {
        return THREAD.matcher(text).results().map(MatchResult::group).toList();
    }
}
