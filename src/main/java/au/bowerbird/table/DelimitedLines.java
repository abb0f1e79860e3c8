package au.bowerbird.table;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Splits text into cells by RFC 4180. Unlike a library's parser it recovers from a stray quote, which then costs its
 * own row and not the rows after it.
 */
final class DelimitedLines implements Lines {
    /** This stands in place of a separator when each line is one cell, quotes and all. */
    static final char NONE = '\n';

    private static final int LONGEST_ROW = 1 << 20;
    private static final int MOST_LINES_IN_A_ROW = 200;

    private final Reader in;
    private final char separator;
    private final char[] buffer = new char[1 << 16];
    private final Deque<String> ahead = new ArrayDeque<>();
    private int position;
    private int filled;
    private boolean afterReturn;
    private int number;

    DelimitedLines(Reader in, char separator) {
        this.in = in;
        this.separator = separator;
    }

    @Override
    public @Nullable Line next() throws IOException {
        String first = nextLine();
        if (number == 0 && first != null && first.matches("(?i)\"?sep=.\"?\\W*")) {
            first = nextLine(); // Excel does not show this line as a row
        }
        if (first == null) {
            return null;
        }
        number++;
        if (first.length() > LONGEST_ROW) {
            return new Line(number, List.of(first.substring(0, 1000)), "the row is longer than a million characters");
        }
        if (separator == NONE) {
            return new Line(number, List.of(first));
        }
        List<String> borrowed = new ArrayList<>();
        List<String> cells = split(first, borrowed);
        if (cells != null && !swallowedARow(first, borrowed, cells.size())) {
            return new Line(number, cells);
        }
        for (int i = borrowed.size() - 1; i >= 0; i--) {
            ahead.push(borrowed.get(i));
        }
        return new Line(number, List.of(first), "a quote is not closed, or one inside a cell is not doubled");
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    /**
     * Splits a line into cells, or returns null when the quotes do not pair up. A cell with line breaks borrows the
     * lines that follow.
     */
    private @Nullable List<String> split(String first, List<String> borrowed) throws IOException {
        List<String> cells = new ArrayList<>();
        String text = first;
        for (int start = 0; start <= text.length(); ) {
            int end = cellEnd(text, start);
            int open = skipSpaces(text, start);
            if (open < text.length() && text.charAt(open) == '"') {
                int close = closingQuote(text, open + 1);
                while (close < 0) {
                    String more =
                            borrowed.size() < MOST_LINES_IN_A_ROW && text.length() < LONGEST_ROW ? nextLine() : null;
                    if (more == null) {
                        return null;
                    }
                    borrowed.add(more);
                    int searched = text.length();
                    text = text + "\n" + more;
                    close = closingQuote(text, searched);
                }
                int after = skipSpaces(text, close + 1);
                if (after == cellEnd(text, after)) {
                    cells.add(text.substring(open + 1, close).replace("\"\"", "\""));
                    start = after + 1;
                    continue;
                }
                // In "Bud" Smith the quotes are part of the text.
                if (close >= end || text.charAt(end - 1) == '"') {
                    return null;
                }
            }
            cells.add(text.substring(start, end));
            start = end + 1;
        }
        return cells;
    }

    /** Two stray quotes in one column pair up, but then each of their lines has a whole row's separators. */
    private boolean swallowedARow(String first, List<String> borrowed, int cells) {
        return !borrowed.isEmpty()
                && cells > 2
                && StringUtils.countMatches(first, separator) == cells - 1
                && StringUtils.countMatches(borrowed.get(borrowed.size() - 1), separator) == cells - 1;
    }

    private int cellEnd(String text, int from) {
        int end = text.indexOf(separator, from);
        return end < 0 ? text.length() : end;
    }

    private static int skipSpaces(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) == ' ') {
            at++;
        }
        return at;
    }

    private static int closingQuote(String text, int from) {
        int quote = text.indexOf('"', from);
        while (quote >= 0 && text.startsWith("\"\"", quote)) {
            quote = text.indexOf('"', quote + 2);
        }
        return quote;
    }

    /** A line without its end. One that is too long is cut to one character more than the limit. */
    private @Nullable String nextLine() throws IOException {
        if (!ahead.isEmpty()) {
            return ahead.pop();
        }
        StringBuilder line = new StringBuilder(256);
        while (true) {
            if (position == filled) {
                position = 0;
                filled = Math.max(0, in.read(buffer));
                if (filled == 0) {
                    return line.isEmpty() ? null : line.toString();
                }
            }
            char c = buffer[position++];
            boolean restOfLineEnd = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (c == '\r' || (c == '\n' && !restOfLineEnd)) {
                return line.toString();
            }
            if (!restOfLineEnd && c != '\uFEFF' && line.length() <= LONGEST_ROW) {
                line.append(c);
            }
        }
    }
}
