package au.bowerbird.table;

import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A table's column names, and what each column holds. */
final class Header {
    private final List<String> names;
    private final Map<Column, List<Integer>> places = new EnumMap<>(Column.class);
    private final List<Integer> used;

    Header(List<String> cells, ColumnNames known) {
        names = cells.stream().map(Cells::clean).toList();
        Map<Column, ColumnNames.Rank> best = new EnumMap<>(Column.class);
        for (int i = 0; i < names.size(); i++) {
            ColumnNames.Match match = known.find(names.get(i));
            if (match != null) {
                ColumnNames.Rank before = best.get(match.column());
                if (before == null || match.rank().compareTo(before) > 0) {
                    best.put(match.column(), match.rank());
                    places.put(match.column(), new ArrayList<>(List.of(i)));
                } else if (match.rank() == before) {
                    places(match.column()).add(i);
                }
            }
        }
        if (has(Column.FAMILY_NAME)) {
            places.remove(Column.FULL_NAME);
        }
        used = places.entrySet().stream()
                .filter(place -> place.getKey() != Column.IGNORE)
                .flatMap(place -> place.getValue().stream())
                .sorted()
                .toList();
    }

    List<String> names() {
        return names;
    }

    boolean has(Column column) {
        return places.containsKey(column);
    }

    /** More than one when several headers name the column equally well. */
    List<Integer> places(Column column) {
        return places.getOrDefault(column, List.of());
    }

    /** The column's name in findings: its header as written. */
    String name(Column column) {
        return has(column) ? names.get(places(column).get(0)) : column.id();
    }

    List<Integer> used() {
        return used;
    }

    List<String> unused() {
        return IntStream.range(0, names.size())
                .filter(i -> !used.contains(i)
                        && !places(Column.IGNORE).contains(i)
                        && !names.get(i).isEmpty())
                .mapToObj(names::get)
                .toList();
    }

    boolean identifiesPatients() {
        return has(Column.RECORD_NUMBER) || has(Column.IHI);
    }

    /** Up to the last column that has a name. */
    int width() {
        int width = names.size();
        while (width > 0 && names.get(width - 1).isEmpty()) {
            width--;
        }
        return width;
    }

    /** True when both put the same columns in the same places. */
    boolean sameAs(Header other) {
        return places.equals(other.places);
    }
}
