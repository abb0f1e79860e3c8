package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Column;
import au.bowerbird.source.TableSettings;
import au.bowerbird.source.TableSettings.DateFormat;
import au.bowerbird.table.Dates.Order;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** What only the whole table can show, learnt in a first pass: its dates' order, its encoding, its rows' width and its repeated numbers. */
final class Survey {
    /** A date in the other order is a typing slip if it is alone, or if this many agree for each like it. */
    private static final int AGREEING_FOR_EACH_SLIP = 20;

    private static final Pattern MONTH_FIRST_HINT = Pattern.compile("(?i)\\bmm?\\W?dd?\\W?y{1,4}\\b");

    private final Table table;
    private final Order expected;
    private final List<Integer> datePlaces = new ArrayList<>();
    private final List<Evidence> columns = new ArrayList<>();
    private final Map<Integer, Integer> widths = new HashMap<>();
    private final LongStream.Builder keys = LongStream.builder();
    private final SortedSet<Integer> unnamed = new TreeSet<>();
    private boolean encodingDoubtful;

    private static final class Evidence {
        int agreeing;
        int contrary;
        int ambiguous;
        String example = "";
    }

    Survey(Table table, TableSettings settings) {
        this.table = table;
        this.expected = settings.dateFormat() == DateFormat.MONTH_FIRST ? Order.MONTH_FIRST : Order.DAY_FIRST;
        datePlaces.addAll(table.header().places(Column.BIRTH_DATE));
        datePlaces.addAll(table.header().places(Column.DEATH_DATE));
        table.header().names().forEach(name -> columns.add(new Evidence()));
    }

    void add(Line line) {
        widths.merge(line.cells().size(), 1, Integer::sum);
        keys.add(Repeats.keyOf(table.header(), line));
        for (int i = 0; i < columns.size(); i++) {
            String cell = line.cell(i);
            if (i > 0 && !cell.isBlank() && table.header().names().get(i).isEmpty()) {
                unnamed.add(i);
            }
            // Elsewhere, eight digits are more likely a number than a date.
            if (datePlaces.contains(i) || cell.indexOf('/') > 0) {
                weigh(columns.get(i), Cells.clean(cell), line.number());
            }
        }
        if (table.layout().encodingAssumed() && !encodingDoubtful) {
            encodingDoubtful =
                    table.header().used().stream().anyMatch(place -> TextFile.looksMisread(line.cell(place)));
        }
    }

    /** Once, after the last row. */
    Repeats repeats() {
        return new Repeats(table.header(), keys.build());
    }

    /** The places that have values but no header, other than the first, where programs number their rows. */
    SortedSet<Integer> unnamed() {
        return unnamed;
    }

    boolean encodingDoubtful() {
        return encodingDoubtful;
    }

    /** True when most rows have this many cells, as when each ends with a separator and the header does not. */
    boolean isUsualWidth(int cells) {
        int rows = widths.getOrDefault(cells, 0);
        return rows > 1 && rows > widths.getOrDefault(table.header().names().size(), 0);
    }

    /** Why no date like 03/04/1980 in this table can be trusted, if none can. */
    @Nullable
    Refusal dateFault(IntFunction<String> wordsOver) {
        for (int place : datePlaces) {
            String words = wordsOver.apply(place);
            Matcher hint = MONTH_FIRST_HINT.matcher(words);
            if (expected == Order.DAY_FIRST && columns.get(place).agreeing == 0 && hint.find()) {
                return contradiction(
                        place, words.lastIndexOf('\n', hint.start()) < 0 ? "its header says" : "a note says");
            }
            if (provesOtherOrder(columns.get(place))) {
                return contradiction(place, columns.get(place).example + " shows");
            }
        }
        // Dates that prove nothing themselves are presumably written like the table's other dates.
        boolean unproven = isOrderUnproven();
        for (int place = 0; unproven && place < columns.size(); place++) {
            if (provesOtherOrder(columns.get(place))) {
                return contradiction(place, columns.get(place).example + " shows");
            }
        }
        return null;
    }

    boolean isOrderUnproven() {
        return datePlaces.stream().map(columns::get).anyMatch(column -> column.ambiguous > 0 && column.agreeing == 0);
    }

    private void weigh(Evidence column, String cell, int row) {
        Order order = Dates.orderOf(cell);
        if (order == expected) {
            column.agreeing++;
        } else if (order == Order.EITHER) {
            column.ambiguous++;
        } else if (order != Order.NO_MATTER && column.contrary++ == 0) {
            column.example = Findings.quote(cell) + " in row " + row;
        }
    }

    private static boolean provesOtherOrder(Evidence column) {
        return column.contrary > (column.agreeing == 0 ? 0 : Math.max(1, column.agreeing / AGREEING_FOR_EACH_SLIP));
    }

    private Refusal contradiction(int place, String proof) {
        String found = expected == Order.DAY_FIRST ? "month-first" : "day-first";
        String cure = columns.get(place).agreeing > 0
                ? "others in it do not, so write them all one way"
                : "set table.date-format to " + found + " in the source file";
        return new Refusal(
                Refusal.Reason.BAD_VALUE,
                table.header().names().get(place),
                "this column has " + found + " dates, as " + proof + "; " + cure + ". No row was read");
    }
}
