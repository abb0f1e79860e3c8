package au.bowerbird.table;

import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One pass down a table, which tells its patients from the rows around them. */
final class RowSorting {
    private static final Pattern RULE_OR_COUNT = Pattern.compile(
            "(?i)[-=+_: ]*|```\\w*|\\(\\d+ rows?( affected|\\(s\\) affected)?\\)|\\d+ rows? selected\\.?");
    private static final Pattern NUMBER_OR_DATE = Pattern.compile(" ?\\d[\\d ./:-]*");
    private static final Pattern TOTAL = Pattern.compile(
            "(?i)\\W*((grand |sub)?totals?|(record|row) count|count|(fe)?males|summary|trailer|trl|eof|end of|page \\d+)\\b.*");
    private static final Pattern NOTE = Pattern.compile(
            "(?i)\\W*+(\\p{L}[\\p{L} ./()'-]*+:( .*)?|page \\d.*|.*\\bpage \\d+( of \\d+)?|confidential\\b.*"
                    + "|\\d+ (record|row|patient)s?\\b.*|(printed|generated|extracted|exported|produced|prepared)\\b.*"
                    + "|(run|authori[sz]ed|approved|checked|signed|created|requested|report|extract|data|date|end|number|total|last|completion) (by|on|at|as|of|for|from|date|time|name"
                    + "|id|run|source|criteria|generated|printed|updated|records|rows|patients)\\b.*)");
    private static final Pattern HINT = Pattern.compile(
            "(?i)\\W*+(e\\.? ?g\\b|ex(ample)?[ :]|required|mandatory|optional|enter |text\\b"
                    + "|string\\b|number\\b|numeric|n?(var)?char\\d?\\b|int(eger)?\\b|unique|\\d+ (digit|char)|up to \\d).*");
    private static final Pattern DATE_MASK =
            Pattern.compile("(?i).*\\b(dd?\\W?mm?m?\\W?yy(yy)?|mm\\W?dd\\W?yyyy|yyyy\\W?mm\\W?dd)\\b.*");

    private static final Pattern LEGEND = Pattern.compile("\\w ?= ?\\w");

    private final Table table;
    private final Header header;
    private final ColumnNames known;
    private final Set<List<String>> heading = new HashSet<>();
    private final List<Line> labels = new ArrayList<>();
    private boolean hasBegun;
    private boolean isAfterAGap;

    RowSorting(Table table, ColumnNames known) {
        this.table = table;
        this.header = table.header();
        this.known = known;
    }

    /** Text such as "Run by: K Wren". */
    static boolean isNote(String text) {
        return NOTE.matcher(text).matches() || TOTAL.matcher(text).matches();
    }

    /** Every row but the header's goes to one of the two. */
    void sort(Consumer<Line> patients, BiConsumer<Integer, Skip> skipped) throws IOException {
        int expected = 1;
        try (Lines lines = table.layout().opener().open()) {
            for (Line line; (line = lines.next()) != null; expected++) {
                for (; expected < line.number(); expected++) {
                    skipped.accept(expected, Skip.EMPTY); // a workbook leaves these out
                }
                if (line.number() <= table.lastHeaderRow()) {
                    heading.add(line.cells());
                }
                if (line.number() < table.firstHeaderRow() || line.number() > table.lastHeaderRow()) {
                    Skip skip = skipOf(line);
                    hasBegun |= skip == null;
                    isAfterAGap = skip == null
                            ? isAfterAGap && !header.showsABirthDate(line)
                            : hasBegun && skip != Skip.REPEAT;
                    if (skip == null) {
                        patients.accept(line);
                    } else {
                        skipped.accept(line.number(), skip);
                    }
                }
            }
        }
    }

    /** What the header, and any labels or hints under it, say of a column. */
    String wordsOver(int place) {
        return header.names().get(place)
                + labels.stream().map(line -> " (" + line.cell(place) + ")").collect(Collectors.joining());
    }

    /** True for a row after an empty one or a footer, until one has a birth date again. A summary stands there. */
    boolean isAfterAGap() {
        return isAfterAGap;
    }

    /** True once it has met a patient. */
    boolean hasBegun() {
        return hasBegun;
    }

    private @Nullable Skip skipOf(Line line) {
        if (line.cells().stream()
                        .allMatch(
                                cell -> RULE_OR_COUNT.matcher(Cells.clean(cell)).matches())
                || (line.cell(1).startsWith("rows ")
                        && RULE_OR_COUNT
                                .matcher(String.join(" ", line.filled()))
                                .matches())) {
            return line.filled().isEmpty() ? Skip.EMPTY : Skip.RULE;
        }
        String key = Cells.clean(line.cell(header.keyPlace()));
        if (line.number() < table.firstHeaderRow()) {
            return Cells.looksLikeNumber(key) && 2 * line.filled().size() > header.width() && !isFooter(line, key)
                    ? Skip.ABOVE
                    : Skip.TITLE;
        } else if (heading.contains(line.cells())) {
            return Skip.REPEAT;
        } else if (!hasBegun && !Cells.looksLikeNumber(key) && isLabels(line, key)) {
            heading.add(line.cells());
            if (labels.size() < HeaderSearch.REACH) {
                labels.add(line);
            }
            return Skip.LABELS;
        }
        return !Cells.looksLikeData(key) && repeatsHeader(line)
                ? Skip.REPEAT
                : isFooter(line, key) ? Skip.FOOTER : null;
    }

    private boolean isLabels(Line line, String key) {
        long namedAgain = IntStream.range(0, line.cells().size())
                .filter(place -> {
                    var label = known.find(Cells.clean(line.cell(place)));
                    return label != null && header.places(label.column()).contains(place);
                })
                .count();
        return (line.isWords() && namedAgain > 0)
                || HINT.matcher(key).matches()
                || (key.isEmpty()
                        && line.cells().stream()
                                .anyMatch(cell -> LEGEND.matcher(cell).find()))
                || header.places(Column.BIRTH_DATE).stream()
                        .anyMatch(place -> DATE_MASK.matcher(line.cell(place)).matches());
    }

    private boolean repeatsHeader(Line line) {
        // A patient's cells may be words like "IHI" and "mobile", but then others are numbers or dates.
        if (line.cells().stream()
                .anyMatch(cell -> NUMBER_OR_DATE.matcher(cell).matches()
                        && !header.names().contains(cell.strip()))) {
            return false;
        }
        Header again = new Header(line.cells(), known);
        boolean isAHeader = again.identifiesPatients()
                ? again.used().size() >= Math.max(2, header.used().size() / 2)
                : hasBegun
                        && line.isWords()
                        && again.used().size() >= 2
                        && 3 * again.used().size() >= line.filled().size();
        if (!isAHeader) {
            return false;
        }
        if (!again.sameAs(header)) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    TableFile.HEADER,
                    "row " + line.number()
                            + " starts a second table with other columns; save each as a file of its own");
        }
        return true;
    }

    /** A note, or a word like "Total" and then only numbers. With a number and a birth date, it is a patient all the same. */
    private boolean isFooter(Line line, String key) {
        int first = 0;
        while (line.cell(first).isBlank()) {
            first++;
        }
        String start = Cells.clean(line.cell(first));
        if (Cells.looksLikeNumber(start) || (Cells.looksLikeNumber(key) && header.showsABirthDate(line))) {
            return false;
        }
        boolean isComment = Cells.looksLikeNumber(key)
                && !header.used().contains(first)
                && line.filled().size() > 2;
        return (NOTE.matcher(start).matches() && !isComment)
                || (TOTAL.matcher(start).matches()
                        && line.filled().stream().skip(1).allMatch(cell -> cell.matches("[\\d.,Ee+ ]+")));
    }
}
