package au.bowerbird.table;

import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds the header among a table's first lines: the one that names the most known columns, above the first patient. */
record HeaderSearch(List<Line> lines, ColumnNames known) {
    static final int REACH = 100;
    /** Where no column is known, the widest row of words is better than a title. */
    static final Comparator<Header> BY_MERIT = Comparator.comparing(Header::isOfPatients)
            .thenComparingInt(header -> header.used().size())
            .thenComparingLong(header ->
                    header.names().stream().filter(name -> !name.isEmpty()).count());

    private static final int MOST_ROWS = 3;
    private static final Pattern QUALIFIER = Pattern.compile("(?i)\\(?(of|for|at) .*");

    /** A header, with the numbers of its first and last rows. */
    record Found(Header header, int first, int last) {}

    Optional<Found> find() {
        return anchor().map(anchor -> {
            List<Line> rows = new ArrayList<>(List.of(lines.get(anchor)));
            for (int next = anchor + 1; rows.size() < MOST_ROWS && continues(rows, next); next++) {
                rows.add(lines.get(next));
            }
            if (rows.size() < MOST_ROWS && anchor > 0 && namesGroups(lines.get(anchor - 1), lines.get(anchor))) {
                rows.add(0, lines.get(anchor - 1));
                if (isATitleInCells(rows)) {
                    rows.remove(0);
                }
            }
            return new Found(
                    headerOf(rows),
                    rows.get(0).number(),
                    rows.get(rows.size() - 1).number());
        });
    }

    /** The place of the header's main row. */
    Optional<Integer> anchor() {
        Optional<Integer> anchor = Optional.empty();
        Header best = new Header(List.of(), known);
        for (int i = 0; i < lines.size(); i++) {
            Line line = lines.get(i);
            if (best.isOfPatients() && Cells.looksLikeNumber(Cells.clean(line.cell(best.keyPlace())))) {
                break;
            }
            Header header = new Header(line.cells(), known);
            if (continues(List.of(line), i + 1)) {
                // A title above a header adds nothing to it.
                Header both = headerOf(List.of(line, lines.get(i + 1)));
                int lower = new Header(lines.get(i + 1).cells(), known).used().size();
                header = both.used().size() > Math.max(header.used().size(), lower) ? both : header;
            }
            if (mayBeAHeader(i, header) && BY_MERIT.compare(header, best) > 0) {
                best = header;
                anchor = Optional.of(i);
            }
        }
        return anchor;
    }

    /** What fails this may be a patient, and so is never shown as the columns' names. */
    private boolean mayBeAHeader(int place, Header header) {
        Line line = lines.get(place);
        List<String> filled = line.filled();
        if (header.isOfPatients()) {
            return !Cells.looksLikeData(filled.get(0))
                    && 2 * filled.stream().filter(Cells::looksLikeData).count()
                            < header.used().size();
        }
        boolean isUnderData = lines.subList(0, place).stream()
                .anyMatch(above -> !above.isWords()
                        && above.cells().size() > 1
                        && above.filled().size() >= filled.size());
        return line.isWords()
                && !isUnderData
                && (!header.used().isEmpty()
                        || (filled.size() > 1
                                && lines.stream()
                                        .skip(place + 1)
                                        .limit(MOST_ROWS)
                                        .anyMatch(below -> !below.isWords())));
    }

    /** True when the next line finishes some of these names, as "Birth" does "Sex at". */
    private boolean continues(List<Line> rows, int next) {
        if (next >= lines.size() || !isNextRowOfWords(rows.get(rows.size() - 1), lines.get(next))) {
            return false;
        }
        Line below = lines.get(next);
        Header above = headerOf(rows);
        String key = Cells.clean(below.cell(above.keyPlace()));
        return !Cells.looksLikeNumber(key)
                && IntStream.range(0, below.cells().size()).anyMatch(place -> {
                    String upper = place < above.names().size() ? above.names().get(place) : "";
                    String lower = Cells.clean(below.cell(place));
                    var both = known.find(upper + " " + lower);
                    both = both != null ? both : known.find(lower + " " + upper);
                    both = both != null || !key.isEmpty() || known.find(upper) != null ? both : known.find(lower);
                    return (key.isEmpty()
                                    && !upper.isEmpty()
                                    && QUALIFIER.matcher(lower).matches())
                            || (both != null
                                    && lower.chars().anyMatch(Character::isLetter)
                                    && (!both.equals(known.find(upper)) || key.isEmpty() || place == above.keyPlace()));
                });
    }

    /** A title starts at the left and stands alone, or is merged across the whole table. */
    private static boolean namesGroups(Line above, Line header) {
        List<String> labels = above.filled();
        return isNextRowOfWords(above, header)
                && !labels.isEmpty()
                && labels.stream().noneMatch(Notes::isNote)
                && (labels.size() > 1
                        || above.cell(0).isBlank()
                        || (!above.spanned().isEmpty()
                                && above.spanned().size() < header.filled().size() - 1));
    }

    /**
     * Whether the first row is a title such as "Ward, Maternity". Its cells are side by side at the left, and as labels
     * they would leave the patient no name.
     */
    private boolean isATitleInCells(List<Line> rows) {
        Line top = rows.get(0);
        Header labelled = headerOf(rows);
        return top.spanned().isEmpty()
                && IntStream.range(0, top.filled().size())
                        .noneMatch(place -> top.cell(place).isBlank())
                && top.filled().stream().noneMatch(HeaderRows::isAnothers)
                && top.filled().stream().distinct().count() == top.filled().size()
                && !labelled.has(Column.FAMILY_NAME)
                && !labelled.has(Column.FULL_NAME);
    }

    private static boolean isNextRowOfWords(Line above, Line below) {
        return below.number() == above.number() + 1 && above.isWords() && below.isWords();
    }

    private Header headerOf(List<Line> rows) {
        return new Header(rows.size() == 1 ? rows.get(0).cells() : new HeaderRows(rows, known).names(), known);
    }
}
