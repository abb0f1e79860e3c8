package au.bowerbird.hl7;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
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
            Pattern.compile(TIME + "|\\[?" + LEVEL + "|[-=*#_]{3}|```|\\(\\d+ rows?\\b|[\\]}][,\\]}\\s]*$");
    private static final String MARK =
            "(?i:[<\\[](?:CR|LF|VT|FS|SB|EB|0x0[ABD]|0x1C)[>\\]]|&#x0*[AD];|&#1[03];|0x0D|0x1C)"
                    + "|\\\\[rn]|\\\\(?:x|u00)(?i:0[ABD]|1C)|#01[235]|#034";
    /**
     * A written-out line end counts only before a segment or at the end, since a report may well mention C:\reports.
     */
    private static final Pattern WRITTEN_OUT =
            Pattern.compile("(?:" + MARK + "){1,8}+(?:(?=(?i:" + SEGMENT + "))|\\s*$)");

    /** This is also how the name Mary starts, so only a real segment may follow. */
    private static final Pattern CARET_M = Pattern.compile(
            "\\^M(?:(?=(?:[A-Z]{2}\\d|Z..|MSH|MSA|EVN|SFT|UAC|PID|ROL|PRT|GS[PRC]|MRG|ACC|DRG|IAM|PDA|ARV|OR[CO]|OB[RX]|NTE|SPM|SAC|CT[DI]|IPC|ADD|DSC|[BF][HT]S)\\|)|\\s*$)");

    private static final Pattern SPACE_FOR_A_LINE_END = Pattern.compile(" (?:EVN|PID)\\|");
    private static final Pattern QUOTE_IN_A_ROW = Pattern.compile("(?:[^|\"]*[,;\t])?\"");
    /** A spreadsheet fills each row out to the widest. */
    private static final Pattern EMPTY_CELLS = Pattern.compile("(?<![,;])[,;]++(?=\\s*$)");

    private static final int MOST_OPENINGS = 100;

    private final Deque<String> ready = new ArrayDeque<>();
    /** The first words of the lines that were skipped, by which their like are known. */
    private final Set<String> openings = new HashSet<>();

    private Quoting quoting = Quoting.NONE;
    private boolean hasBegun;
    private boolean isLog;
    private boolean isAfterAStray;
    private boolean hasEmptyCells;
    private @Nullable LogLine log;
    /** A log's line, until the next shows whether its entry ends there. */
    private String held = "";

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

    /** Ends one entry of a log. Call it at the file's end too. */
    void endEntry() {
        if (log != null && !held.isEmpty()) {
            fault = LogLine.isCut(held) ? "the log has cut a message short" : fault;
            held = log.withoutTail(held);
        }
        release();
    }

    /** Returns what follows a closing quote, if that holds another message. */
    private String take(String line) {
        int start = headerIn(line);
        String content = Hl7Stream.contentOf(line);
        if (start >= 0 && !isJoined(line.substring(0, start))) {
            endEntry();
            return header(line.substring(0, start), line.substring(start));
        } else if (quoting.isOpen()
                || content.isEmpty()
                || STARTS_A_SEGMENT.matcher(content).lookingAt()) {
            hasBegun |= !content.isEmpty();
            return pass(line);
        }
        Matcher quote = QUOTE_IN_A_ROW.matcher(content);
        if (hasBegun
                && quote.lookingAt()
                && STARTS_A_SEGMENT.matcher(content.substring(quote.end())).lookingAt()) {
            endEntry();
            quoting = Quoting.after("\"", quoting.isEscaped());
            return pass(content.substring(quote.end()));
        }
        Matcher prefix = AFTER_A_PREFIX.matcher(content);
        if (log != null && prefix.lookingAt()) {
            fault = log.isOtherThread(prefix.group()) ? "the log mixes the segments of two threads' messages" : fault;
            endEntry();
            return pass(content.substring(prefix.end()));
        } else if (isStray(content)) {
            endEntry();
            isLog = true;
            isAfterAStray = true;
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
        lineEnds = mayHaveWrittenOutEnds(inside) && WRITTEN_OUT.matcher(inside).find()
                ? WRITTEN_OUT
                : inside.contains("^M") && CARET_M.matcher(inside).find() ? CARET_M : null;
        hasEmptyCells = before.isEmpty()
                && (rest.contains(",") || rest.contains(";"))
                && EMPTY_CELLS.matcher(rest).find();
        if (lineEnds == null
                && inside.contains(" ")
                && SPACE_FOR_A_LINE_END.matcher(inside).find()) {
            fault = "a message's line ends have been turned into spaces; export it again with them kept";
        }
        return pass(
                (before.isEmpty() ? prefix : "") + rest.substring(0, 3).toUpperCase(Locale.ROOT) + rest.substring(3));
    }

    /** Most headers have none of the marks' characters after their delimiters, and the full search is slow. */
    private static boolean mayHaveWrittenOutEnds(String header) {
        String fields = StringUtils.removeStartIgnoreCase(header, "MSH|^~\\&|");
        return StringUtils.containsAny(fields, "<[&\\#") || StringUtils.containsIgnoreCase(fields, "0x");
    }

    private boolean isStray(String content) {
        return !hasBegun
                || OF_ANY_LOG.matcher(content).lookingAt()
                || (isLog
                        && !content.contains("||")
                        && (isAfterAStray
                                || OF_THIS_LOG.matcher(content).lookingAt()
                                || openings.contains(openingOf(content))));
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

    private String pass(String line) {
        boolean isBlank = Hl7Stream.contentOf(line).isEmpty();
        isAfterAStray &= isBlank;
        if (log == null || quoting.isOpen()) {
            return unwrap(
                    hasEmptyCells && !quoting.isOpen()
                            ? EMPTY_CELLS.matcher(line).replaceFirst("")
                            : line);
        } else if (!isBlank) {
            release();
            held = line;
        }
        return "";
    }

    private void release() {
        if (!held.isEmpty()) {
            unwrap(held);
            held = "";
        }
    }

    private String unwrap(String line) {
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
