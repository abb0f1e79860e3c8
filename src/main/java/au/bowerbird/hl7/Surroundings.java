package au.bowerbird.hl7;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes away what a log, a spreadsheet or a program has put around a file's messages. A line has a character for each byte. */
final class Surroundings {
    private static final String SEGMENT = "[A-Z][A-Z0-9]{2}\\|";
    private static final Pattern HEADER = Pattern.compile("(?i)MSH\\|\\^~\\\\|[FB]HS\\|\\^~\\\\");
    private static final Pattern STARTS_A_SEGMENT =
            Pattern.compile("(?i)" + SEGMENT + "|(?:MSH|[FB][HT]S)(?:[^\\w\\s]|\\s*$)");
    private static final Pattern AFTER_A_PREFIX = Pattern.compile("[^|]*?[\\s:>\\]](?=" + SEGMENT + ")");
    private static final String TIME =
            "[\\[<(]?(?:\\d{4}[-/.]?\\d\\d[-/.]?\\d\\d|\\d\\d?[-/.]\\w{1,3}[-/.]\\d{2,4}|\\d\\d:\\d\\d|[A-Z][a-z]{2} +\\d\\d? )";
    private static final String LEVEL = "\\b(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR)\\b";
    private static final Pattern OF_ANY_LOG =
            Pattern.compile(TIME + "[^|]{0,60}" + LEVEL + "|\\[?" + LEVEL + "\\W+" + TIME);
    private static final Pattern OF_THIS_LOG =
            Pattern.compile(TIME + "|\\[?" + LEVEL + "|[-=*#_]{3}|```|[\\]}][,\\]}\\s]*$");
    private static final String MARK =
            "(?i:[<\\[](?:CR|LF|VT|FS|SB|EB|0x0[ABD]|0x1C)[>\\]]|&#x0*[AD];|&#1[03];|0x0D|0x1C)"
                    + "|\\\\[rn]|\\\\(?:x|u00)(?i:0[ABD]|1C)|#01[235]|#034";
    /** Only before a segment or at the end, since a report may well mention C:\reports. */
    private static final Pattern WRITTEN_OUT =
            Pattern.compile("(?:" + MARK + "){1,8}+(?:(?=(?i:" + SEGMENT + "))|\\s*$)");

    /** This is also how the name Mary starts, so only a real segment may follow. */
    private static final Pattern CARET_M = Pattern.compile(
            "\\^M(?:(?=(?:[A-Z]{2}\\d|Z..|MSH|MSA|EVN|SFT|UAC|PID|ROL|PRT|GS[PRC]|MRG|ACC|DRG|IAM|PDA|ARV|OR[CO]|OB[RX]|NTE|SPM|SAC|CT[DI]|IPC|ADD|DSC|[BF][HT]S)\\|)|\\s*$)");

    private static final int MOST_OPENINGS = 100;

    private final Deque<String> ready = new ArrayDeque<>();
    /** The first words of the lines that were skipped, by which their like are known. */
    private final Set<String> openings = new HashSet<>();

    private Quoting quoting = Quoting.NONE;
    private boolean hasBegun;
    private boolean isLog;
    private @Nullable LogLine log;
    private @Nullable Pattern lineEnds;
    private @Nullable String fault;
    private int linesSkipped;

    /** Where a line's first header starts, or -1. A report may quote one. */
    static int headerIn(String line) {
        int start = line.indexOf("|^~\\") - 3;
        return start >= 0
                        && HEADER.matcher(line).region(start, line.length()).lookingAt()
                        && !line.startsWith("OBX")
                        && !line.startsWith("NTE")
                ? start
                : -1;
    }

    @Nullable
    String poll() {
        return ready.poll();
    }

    int linesSkipped() {
        return linesSkipped;
    }

    /** Why the messages cannot be trusted, if they cannot. */
    @Nullable
    String fault() {
        return fault;
    }

    boolean isLog() {
        return isLog;
    }

    void add(String line) {
        for (String rest = line; !rest.isEmpty(); ) {
            rest = take(rest);
        }
    }

    /** Returns what follows a closing quote, if that holds another message. */
    private String take(String line) {
        int start = headerIn(line);
        String content = Hl7Stream.contentOf(line);
        if (start >= 0 && !isJoined(line.substring(0, start))) {
            return header(line.substring(0, start), line.substring(start));
        } else if (quoting.isOpen()
                || content.isEmpty()
                || STARTS_A_SEGMENT.matcher(content).lookingAt()) {
            hasBegun |= !content.isEmpty();
            return pass(line);
        } else if (hasBegun
                && content.startsWith("\"")
                && STARTS_A_SEGMENT.matcher(content.substring(1)).lookingAt()) {
            quoting = Quoting.after("\"", quoting.isEscaped());
            return pass(content.substring(1));
        }
        Matcher prefix = AFTER_A_PREFIX.matcher(content);
        if (log != null && prefix.lookingAt()) {
            fault = log.isOtherThread(prefix.group()) ? "the log mixes the segments of two threads' messages" : fault;
            return pass(content.substring(prefix.end()));
        } else if (isStray(content)) {
            isLog = true;
            linesSkipped++;
            noteOpening(content);
            return "";
        }
        return pass(line);
    }

    /** Files that were joined without a line end put a header after a segment's last field. */
    private boolean isJoined(String prefix) {
        String content = Hl7Stream.contentOf(prefix);
        return hasBegun
                && !isLog
                && content.contains("|")
                && !OF_THIS_LOG.matcher(content).lookingAt();
    }

    private String header(String prefix, String rest) {
        String before = Hl7Stream.contentOf(prefix);
        quoting = Quoting.after(
                before, rest.startsWith("\\\\", 6) && rest.matches("(?s).*\\\\[rn]" + SEGMENT + ".*|.*\\\\[rn]?\".*"));
        log = before.isEmpty() || quoting.isOpen() ? null : new LogLine(before);
        isLog |= !before.isEmpty();
        hasBegun = true;
        String inside = quoting.isEscaped() ? "" : quoting.inside(rest);
        lineEnds = Stream.of(WRITTEN_OUT, CARET_M)
                .filter(ends -> ends.matcher(inside).find())
                .findFirst()
                .orElse(null);
        return pass(
                (before.isEmpty() ? prefix : "") + rest.substring(0, 3).toUpperCase(Locale.ROOT) + rest.substring(3));
    }

    private boolean isStray(String content) {
        return !hasBegun
                || OF_ANY_LOG.matcher(content).lookingAt()
                || (isLog
                        && !content.contains("||")
                        && (OF_THIS_LOG.matcher(content).lookingAt() || openings.contains(openingOf(content))));
    }

    private void noteOpening(String content) {
        if (openings.size() < MOST_OPENINGS) {
            openings.add(openingOf(content));
        }
    }

    private static String openingOf(String content) {
        return content.substring(0, Math.min(content.length(), 40))
                .split("\\s", 2)[0]
                .replaceAll("\\d+", "0");
    }

    private String pass(String whole) {
        String line = log == null || (lineEnds == null && !quoting.isEscaped()) ? whole : log.withoutTail(whole);
        fault = log != null && lineEnds != null && LogLine.isCut(whole) ? "the log has cut a message short" : fault;
        if (lineEnds == null && quoting.equals(Quoting.NONE)) {
            ready.add(line);
            return "";
        }
        String text = quoting.inside(line);
        String after = quoting.after(line);
        quoting = quoting.closesIn(line) ? Quoting.NONE : quoting;
        text = lineEnds != null ? lineEnds.matcher(text).replaceAll("\r") : text;
        for (String part : text.split("(?<=[\r\n\u001C])", -1)) {
            if (!part.isEmpty()) {
                ready.add(part);
            }
        }
        return headerIn(after) >= 0 ? after : "";
    }
}
