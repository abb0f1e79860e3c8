package au.bowerbird.hl7;

import au.bowerbird.change.Findings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits a message into segments, whatever its line ends, and keeps a line break that lies inside a report's text. */
final class SegmentLines {
    private static final Pattern NAME = Pattern.compile("[A-Z][A-Z0-9]{2}");
    /** IAM is also a word in imaging reports, so it needs its set id. */
    private static final Pattern COMMON_NAME =
            Pattern.compile("MSH|EVN|PID|PD1|GS[PRC]|NK1|PV[12]|GT1|IN[123]|MRG|ORC|OBR|OBX|NTE|SPM|IPC|ADD|DSC|Z.."
                    + "|AL1|IAM(?=.\\d)|DG1|PR1|RX[OER]|TQ1|PRT|ROL|STF|MFE");

    private static final Pattern NAME_AFTER_TEXT = Pattern.compile("(?i) *(PID|NK1|GT1|IN1|OB[RX]|NTE|GS[PRC]) *");
    private static final Pattern ANY_CASE = Pattern.compile("(?i) *([A-Z][A-Z0-9]{2}) *");

    private SegmentLines() {}

    static List<String> of(String text, char separator, Findings findings) {
        boolean endsWithCr = text.indexOf('\r') >= 0;
        List<String> segments = new ArrayList<>();
        StringBuilder current = new StringBuilder();
        int fields = 0;
        int breaks = 0;
        int start = 0;
        while (start < text.length()) {
            int end = start;
            while (end < text.length() && text.charAt(end) != '\r' && text.charAt(end) != '\n') {
                end++;
            }
            boolean afterBareLf =
                    endsWithCr && start > 1 && text.charAt(start - 1) == '\n' && text.charAt(start - 2) != '\r';
            boolean insideText = endsInText(current, fields);
            String line =
                    withMendedName(text.substring(start, end), separator, insideText ? NAME_AFTER_TEXT : ANY_CASE);
            breaks++;
            if (startsSegment(line.stripLeading(), separator, afterBareLf && insideText ? COMMON_NAME : NAME)) {
                addTo(segments, current);
                current.append(line.stripLeading());
                fields = count(line, separator);
                breaks = 0;
            } else if (!line.isBlank() && (insideText || afterBareLf)) {
                current.append("\n".repeat(breaks)).append(line);
                fields += count(line, separator);
                breaks = 0;
            } else if (!line.isBlank()) {
                findings.leftOut(
                        current.substring(0, Math.min(3, current.length())),
                        "the line after this segment is not a segment");
            }
            start = end + (text.startsWith("\r\n", end) ? 2 : 1);
        }
        addTo(segments, current);
        return segments;
    }

    static int count(String text, char wanted) {
        int count = 0;
        for (int at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
            count++;
        }
        return count;
    }

    /** A lost PID or NK1 would give its person's facts to the one before, so a mistyped name still counts. */
    private static String withMendedName(String line, char separator, Pattern names) {
        Matcher name = names.matcher(line);
        boolean mistyped = name.lookingAt() && line.length() > name.end() && line.charAt(name.end()) == separator;
        return mistyped ? name.group(1).toUpperCase(Locale.ROOT) + line.substring(name.end()) : line;
    }

    private static boolean startsSegment(String line, char separator, Pattern names) {
        if (line.length() == 3) {
            return COMMON_NAME.matcher(line).matches();
        }
        return line.length() > 3
                && line.charAt(3) == separator
                && names.matcher(line).region(0, 3).useTransparentBounds(true).matches();
    }

    /** True when the segment so far stops inside OBX-5 or NTE-3. */
    private static boolean endsInText(StringBuilder segment, int fields) {
        return (fields == 5 || fields == 3) && segment.substring(0, 3).equals(fields == 5 ? "OBX" : "NTE");
    }

    private static void addTo(List<String> segments, StringBuilder current) {
        if (!current.isEmpty()) {
            segments.add(current.toString());
            current.setLength(0);
        }
    }
}
