package au.bowerbird.table;

import au.bowerbird.source.ColumnNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Text whose columns are lined up with spaces.
 *
 * @param starts where each column starts
 * @param isStated the source gave the widths, so neighbouring cells may touch
 */
record FixedWidth(List<Integer> starts, boolean isStated) {
    private static final int SAMPLE = 2000;
    private static final Pattern RULE = Pattern.compile(" *[-=_]+( +[-=_]+)+ *");
    private static final Pattern WORD = Pattern.compile("\\S+");

    static FixedWidth stated(List<Integer> widths) {
        List<Integer> starts = new ArrayList<>(List.of(0));
        widths.forEach(width -> starts.add(starts.get(starts.size() - 1) + width));
        return new FixedWidth(starts.subList(0, widths.size()), true);
    }

    /** Finds the columns by the ruled line under the header, or else by the gaps that the header and its rows share. */
    static Optional<FixedWidth> find(Lines.Opener wholeLines, ColumnNames known) throws IOException {
        List<Line> lines = wholeLines.first(SAMPLE);
        List<String> texts = lines.stream().map(line -> line.cell(0)).toList();
        for (String gap : List.of(" {2,}", " +")) {
            var split = lines.stream()
                    .limit(HeaderSearch.REACH)
                    .map(line ->
                            new Line(line.number(), List.of(line.cell(0).strip().split(gap, -1))))
                    .toList();
            var found = new HeaderSearch(split, known).anchor();
            if (found.isPresent() && split.get(found.get()).cells().size() > 1) {
                int at = found.get();
                var below = texts.subList(at + 1, texts.size());
                var rule =
                        below.stream().limit(3).filter(RULE.asMatchPredicate()).findFirst();
                var starts = rule.map(FixedWidth::ruled).orElseGet(() -> gaps(texts.get(at), below, known));
                return starts.size() > 1 ? Optional.of(new FixedWidth(starts, false)) : Optional.empty();
            }
        }
        return Optional.empty();
    }

    Lines over(Lines wholeLines) {
        return new Lines() {
            private @Nullable Line ahead;

            @Override
            public @Nullable Line next() throws IOException {
                Line line = ahead != null ? ahead : read();
                ahead = line == null ? null : read();
                return line != null && ahead != null && wraps(line, ahead)
                        ? new Line(
                                line.number(),
                                line.cells(),
                                "its text goes on in the next line; export it with wider columns")
                        : line;
            }

            private @Nullable Line read() throws IOException {
                Line line = wholeLines.next();
                return line == null || !line.fault().isEmpty() ? line : split(line);
            }

            @Override
            public void close() throws IOException {
                wholeLines.close();
            }
        };
    }

    /** The next line has no first cell, and no number, under a row that has one. */
    private static boolean wraps(Line line, Line next) {
        return !line.isWords()
                && next.isWords()
                && next.cell(0).isEmpty()
                && !next.filled().isEmpty()
                && 2 * next.filled().size() < line.filled().size() + 1
                && !Notes.isNote(String.join(" ", next.filled()));
    }

    private Line split(Line line) {
        String text = line.cell(0);
        if (!isStated && starts.stream().anyMatch(start -> crosses(text, start))) {
            return new Line(
                    line.number(),
                    line.cells(),
                    "its text runs across two columns; line it up, or set table.widths in the source file");
        }
        return new Line(
                line.number(),
                IntStream.range(0, starts.size())
                        .mapToObj(i -> StringUtils.substring(
                                        text, starts.get(i), i + 1 < starts.size() ? starts.get(i + 1) : text.length())
                                .strip())
                        .toList());
    }

    private static List<Integer> ruled(String rule) {
        return IntStream.concat(
                        IntStream.of(0), WORD.matcher(rule).results().skip(1).mapToInt(MatchResult::start))
                .boxed()
                .toList();
    }

    private static List<Integer> gaps(String header, List<String> below, ColumnNames known) {
        List<String> rows = below.stream()
                .filter(row -> !row.isBlank() && !Notes.isNote(row.strip()))
                .toList();
        List<MatchResult> words = WORD.matcher(header).results().toList();
        List<Integer> starts = new ArrayList<>(List.of(0));
        for (int i = 1; i < words.size(); i++) {
            int end = words.get(i - 1).end();
            int start = words.get(i).start();
            // Numbers that are set to the right start before their header does.
            int cut = IntStream.rangeClosed(end, start)
                    .boxed()
                    .min(Comparator.<Integer>comparingLong(at -> crossings(rows, at))
                            .thenComparing(Comparator.reverseOrder()))
                    .orElseThrow();
            if (start - end > 1
                    || (crossings(rows, cut) == 0
                            && rows.stream().anyMatch(row -> row.length() > start && row.charAt(start) != ' ')
                            && !isOneName(header, starts.get(starts.size() - 1), words, i, known))) {
                starts.add(cut);
            }
        }
        return starts;
    }

    /** "Given Names" stays one column, even where every row has a space under its space. */
    private static boolean isOneName(String header, int from, List<MatchResult> words, int next, ColumnNames known) {
        return words.subList(next, words.size()).stream()
                .map(word -> header.substring(from, word.end()).strip())
                .anyMatch(name -> !name.contains("  ") && known.find(name) != null);
    }

    private static long crossings(List<String> rows, int at) {
        return rows.stream().filter(row -> crosses(row, at)).count();
    }

    /** A number that is set to the right touches the word after it. */
    private static boolean crosses(String row, int at) {
        return at > 0
                && at < row.length()
                && row.charAt(at - 1) != ' '
                && row.charAt(at) != ' '
                && !(Character.isDigit(row.charAt(at - 1)) && Character.isUpperCase(row.charAt(at)));
    }
}
