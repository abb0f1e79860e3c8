package au.bowerbird.hl7;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** @param prefix what a log or an export has put before a message, on its first line */
record LogLine(String prefix) {
    private static final String TAG = "\\[[\\w.-]++=[^]|]*+]";
    private static final Pattern TAGS = Pattern.compile("(?: ++" + TAG + "){1,20}+\\s*+$");
    private static final Pattern REMARKS =
            Pattern.compile("(?:[ ,;]++(?:\\(\\d+ \\w+\\)|[\\w.-]++=[^\\s|^]*+|" + TAG + ")){1,20}+\\s*+$");
    /** Prose has a space after its comma, and a number has three digits. */
    private static final Pattern NEXT_COLUMN = Pattern.compile("\t|[,;](?! |\\d{3}\\b)");

    private static final Pattern CUT = Pattern.compile("(?i)(?:\\.\\.\\.|[\\[(<]truncated[^|]*)\\s*+$");
    /** A bare number that starts the line only counts lines. */
    private static final Pattern THREAD = Pattern.compile(
            "(?i)(?:[\\[(]\\p{L}[^\\[\\]():]*+|(?<!^)[\\[(]\\d++)(?<=\\d)[])]|(?:thread|tid|task|worker|conn)\\p{L}*+[-=:# ]?\\d+");

    /** True when the log has shortened this line. */
    static boolean isCut(String line) {
        return CUT.matcher(line).find();
    }

    /** The last line of one of the log's entries, less what follows the message on it. */
    String withoutTail(String line) {
        int lastField = line.lastIndexOf('|') + 1;
        String opening = prefix.substring(prefix.length() - 1);
        int bracket = "[({".indexOf(opening);
        int end = bracket >= 0
                ? line.lastIndexOf("])}".charAt(bracket))
                : NEXT_COLUMN
                        .matcher(line)
                        .region(lastField, line.length())
                        .results()
                        .filter(separator -> separator.group().equals(opening))
                        .mapToInt(MatchResult::start)
                        .findFirst()
                        .orElse(-1);
        Pattern remarks = line.startsWith("OBX") || line.startsWith("NTE") ? TAGS : REMARKS;
        return end >= lastField
                ? line.substring(0, end) + "\r"
                : line.substring(0, lastField)
                        + remarks.matcher(line.substring(lastField)).replaceFirst("\r");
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
