package au.bowerbird.table;

import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** One pass down a table, which tells its patients from the rows around them. */
final class RowSorting {
    private static final Pattern RULE_OR_COUNT = Pattern.compile(
            "(?i)[-=+_: ]*|```\\w*|\\(\\d+ rows?( affected|\\(s\\) affected)?\\)|\\d+ rows? selected\\.?");
    private static final Pattern NUMBER_OR_DATE = Pattern.compile(" ?\\d[\\d ./:-]*");
    private static final int MOST_NOTES = 1000;
    private static final int LONGEST_NOTE = 1000;

    private final Table table;
    private final Header header;
    private final ColumnNames known;
    private final Set<List<String>> heading = new HashSet<>();
    private final List<Line> labels = new ArrayList<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private boolean isUnderOthersHeading;
    private boolean hasBegun;
    private boolean isAfterAGap;

    RowSorting(Table table, ColumnNames known) {
        this.table = table;
        this.header = table.header();
        this.known = known;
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
                if (line.number() == table.firstHeaderRow()) {
                    checkWhose(line);
                }
                if (line.number() < table.firstHeaderRow() || line.number() > table.lastHeaderRow()) {
                    Skip skip = skipOf(line);
                    note(line, skip);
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

    /** What the header and any labels under it say of a column, and then each title, footer and note on a line of its own. */
    String wordsOver(int place) {
        return header.names().get(place)
                + labels.stream().map(line -> " " + line.cell(place)).collect(Collectors.joining())
                + notes.stream().map(note -> "\n" + note).collect(Collectors.joining());
    }

    /** True for a row after an empty one or a footer, until one has a birth date again. A summary stands there. */
    boolean isAfterAGap() {
        return isAfterAGap;
    }

    /** True once it has met a patient. */
    boolean hasBegun() {
        return hasBegun;
    }

    private void note(Line line, @Nullable Skip skip) {
        if (skip == Skip.REPEAT) {
            checkWhose(line);
        }
        if (skip == null && Cells.looksLikeNumber(line.cell(header.keyPlace()))) {
            isUnderOthersHeading = false;
        } else if (skip != Skip.EMPTY && skip != Skip.RULE && skip != Skip.LABELS) {
            String text = StringUtils.left(String.join(" ", line.filled()), LONGEST_NOTE);
            isUnderOthersHeading = Notes.OTHER_PEOPLE.matcher(text).matches();
            if (notes.size() < MOST_NOTES) {
                notes.add(text);
            }
        }
    }

    private void checkWhose(Line header) {
        if (isUnderOthersHeading) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    TableFile.HEADER,
                    "row " + header.number()
                            + " starts a table whose heading is about other people than the patients; take it out");
        }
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
                || Notes.HINT.matcher(key).matches()
                || (key.isEmpty()
                        && line.cells().stream()
                                .anyMatch(cell -> Notes.LEGEND.matcher(cell).find()))
                || header.places(Column.BIRTH_DATE).stream()
                        .anyMatch(place ->
                                Notes.DATE_MASK.matcher(line.cell(place)).matches());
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

    /** A note, or a word like "Total" and then only numbers. With a sex, or a number and a birth date, it is a patient all the same. */
    private boolean isFooter(Line line, String key) {
        int first = 0;
        while (line.cell(first).isBlank()) {
            first++;
        }
        String start = Cells.clean(line.cell(first));
        if (Cells.looksLikeNumber(start)
                || (line.filled().size() > 2 && header.showsASex(line))
                || (Cells.looksLikeNumber(key) && header.showsABirthDate(line))) {
            return false;
        }
        boolean isComment = Cells.looksLikeNumber(key)
                && !header.used().contains(first)
                && line.filled().size() > 2;
        return (Notes.NOTE.matcher(start).matches() && !isComment)
                || (Notes.TOTAL.matcher(start).matches()
                        && line.filled().stream().skip(1).allMatch(cell -> cell.matches("[\\d.,Ee+ ]+")));
    }
}
