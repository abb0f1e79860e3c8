package au.bowerbird.table;

import au.bowerbird.source.Column;
import au.bowerbird.source.ColumnNames;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** A table's column names, and what each column holds. */
final class Header {
    /** Each of these columns says nothing without the other. */
    private static final Map<Column, Column> PAIRS =
            Map.of(Column.IDENTIFIER, Column.IDENTIFIER_TYPE, Column.CONTACT, Column.CONTACT_TYPE);

    private static final Pattern SEX = Pattern.compile("(?i)[fimoux]|(fe)?male");

    private final List<String> names;
    private final Map<Column, List<Integer>> places = new EnumMap<>(Column.class);
    private final List<Integer> used;

    Header(List<String> cells, ColumnNames known) {
        names = cells.stream().map(Cells::clean).toList();
        Map<Column, ColumnNames.Rank> best = new EnumMap<>(Column.class);
        int others = startOfOthers(known);
        for (int i = 0; i < names.size(); i++) {
            ColumnNames.Match match = i < others || known.isDeclared(names.get(i)) ? known.find(names.get(i)) : null;
            if (match != null && match.column().repeats()) {
                places.computeIfAbsent(match.column(), unused -> new ArrayList<>())
                        .add(i);
            } else if (match != null) {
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
        PAIRS.forEach((value, type) -> {
            var values = places(value).stream()
                    .filter(place -> !partners(place, value, type).isEmpty())
                    .toList();
            var types = values.stream()
                    .flatMap(place -> partners(place, value, type).stream())
                    .distinct()
                    .toList();
            places.put(value, values);
            places.put(type, types);
        });
        places.values().removeIf(List::isEmpty);
        used = places.entrySet().stream()
                .filter(place -> place.getKey() != Column.IGNORE)
                .flatMap(place -> place.getValue().stream())
                .sorted()
                .toList();
    }

    private Header(Header whole, Column column, int place) {
        names = whole.names;
        places.put(column, List.of(place));
        used = List.of(place);
    }

    /** The place of a column such as Relationship that stands between two surnames. What follows is about that other person. */
    private int startOfOthers(ColumnNames known) {
        int[] surnames = IntStream.range(0, names.size())
                .filter(place -> {
                    ColumnNames.Match match = known.find(names.get(place));
                    return match != null
                            && (match.column() == Column.FAMILY_NAME || match.column() == Column.FULL_NAME);
                })
                .toArray();
        return IntStream.range(
                        surnames.length > 1 ? surnames[0] : 0, surnames.length > 1 ? surnames[surnames.length - 1] : 0)
                .filter(place -> names.get(place).equalsIgnoreCase("relationship")
                        || Notes.OTHER_PEOPLE.matcher(names.get(place)).matches())
                .findFirst()
                .orElse(names.size());
    }

    Header only(Column column, int place) {
        return new Header(this, column, place);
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

    Optional<Column> columnAt(int place) {
        return places.keySet().stream()
                .filter(column -> places(column).contains(place))
                .findFirst();
    }

    /** The type columns that go with a value: those with the same number in their header, else the one in the same position. */
    List<Integer> partners(int place, Column value, Column type) {
        String number = StringUtils.getDigits(names.get(place));
        List<Integer> alike = places(type).stream()
                .filter(other -> StringUtils.getDigits(names.get(other)).equals(number))
                .toList();
        boolean inOrder = (number.isEmpty() || alike.isEmpty())
                && places(type).size() == places(value).size();
        return inOrder ? List.of(places(type).get(places(value).indexOf(place))) : alike;
    }

    /** The first column that identifies the patient, or -1. */
    int keyPlace() {
        return places(
                        has(Column.RECORD_NUMBER)
                                ? Column.RECORD_NUMBER
                                : has(Column.IHI) ? Column.IHI : Column.IDENTIFIER)
                .stream()
                .findFirst()
                .orElse(-1);
    }

    boolean identifiesPatients() {
        return keyPlace() >= 0;
    }

    boolean isOfPatients() {
        return identifiesPatients() && used.size() > 1;
    }

    boolean showsABirthDate(Line line) {
        return places(Column.BIRTH_DATE).stream().map(line::cell).anyMatch(Cells::hasDigit);
    }

    boolean showsASex(Line line) {
        return Stream.concat(places(Column.SEX).stream(), places(Column.GENDER).stream())
                .anyMatch(place -> SEX.matcher(line.cell(place).strip()).matches());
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
