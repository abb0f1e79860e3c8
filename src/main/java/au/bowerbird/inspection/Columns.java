package au.bowerbird.inspection;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Findings;
import au.bowerbird.source.Column;
import au.bowerbird.source.Source;
import au.bowerbird.table.TableView;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What each of a table's columns holds, and would become. */
final class Columns {
    /** Whom a person has sex with is not their sex. */
    static final Pattern ABOUT_SEX =
            Pattern.compile("(?i)(?!.*(sexual|partner|orientation|system$)).*(sex|gender|pronoun).*");

    private static final int MOST_CELLS_SAMPLED = 1_000_000;
    /** Each sex and gender column, with the column that is read together with it. */
    private static final Map<Column, Column> SEX_AND_GENDER = Map.of(
            Column.SEX, Column.SEX,
            Column.GENDER, Column.GENDER,
            Column.SEX_AT_BIRTH, Column.SEX_AT_BIRTH,
            Column.CLINICAL_SEX, Column.CLINICAL_SEX,
            Column.GENDER_IDENTITY, Column.GENDER_IDENTITY_TEXT,
            Column.PRONOUNS, Column.PRONOUNS_TEXT,
            Column.RECORDED_SEX_OR_GENDER, Column.RECORDED_TYPE);

    /** @param sample its first cells, the empty ones too */
    record One(int place, String name, Optional<Column> column, List<String> sample, DistinctValues answers) {
        boolean is(Column wanted) {
            return column.equals(Optional.of(wanted));
        }

        List<String> filled() {
            return sample.stream().filter(cell -> !cell.isEmpty()).toList();
        }

        String label() {
            return name.isEmpty() ? "column " + (place + 1) : name;
        }
    }

    private final TableView table;
    private final List<One> all;
    private final long[] filled;
    private long rows;

    Columns(TableView table) {
        this.table = table;
        List<String> names = table.names();
        this.all = IntStream.range(0, names.size())
                .mapToObj(place -> new One(
                        place, names.get(place), table.columnAt(place), new ArrayList<>(), new DistinctValues()))
                .toList();
        this.filled = new long[names.size()];
    }

    List<One> all() {
        return all;
    }

    void add(List<String> row) {
        rows++;
        for (One one : all) {
            String cell = row.get(one.place());
            filled[one.place()] += cell.isEmpty() ? 0 : 1;
            if (rows * all.size() <= MOST_CELLS_SAMPLED) {
                one.sample().add(cell);
            }
            if (one.column().filter(SEX_AND_GENDER::containsKey).isPresent()) {
                addAnswer(one, row);
            } else if (one.column().isEmpty()
                    && !cell.isEmpty()
                    && ABOUT_SEX.matcher(one.name()).matches()) {
                one.answers().add(cell, () -> "not used");
            }
        }
    }

    void report(Report report, Source source) {
        report.list(
                "It has " + Report.count(rows, "row") + ". These are its columns, with their counts of filled cells:",
                all.stream()
                        .filter(one -> !one.name().isEmpty() || filled[one.place()] > 0)
                        .map(one -> List.of(one.label(), String.valueOf(filled[one.place()]), fateOf(one, source)))
                        .toList());
        all.forEach(one -> one.answers().report(report, "The values of " + Findings.quote(one.name()) + ":"));
    }

    private void addAnswer(One one, List<String> row) {
        Column partner = requireNonNull(SEX_AND_GENDER.get(one.column().orElseThrow()));
        List<One> together = all.stream()
                .filter(other -> other.place() == one.place() || (other.is(partner) && !one.is(partner)))
                .toList();
        String value = together.stream()
                .map(other -> row.get(other.place()))
                .filter(cell -> !cell.isEmpty())
                .collect(Collectors.joining(" / "));
        if (!value.isEmpty()) {
            one.answers()
                    .add(
                            value,
                            () -> DistinctValues.meaningOf(
                                    table.sexAndGender(row, new Findings()), field -> together.stream()
                                            .anyMatch(other -> other.name().equals(field))));
        }
    }

    private String fateOf(One one, Source source) {
        if (one.column().isEmpty() || one.is(Column.IGNORE)) {
            var outranked = source.tableSettings().columns().find(one.name());
            return outranked == null
                            || one.is(Column.IGNORE)
                            || outranked.column().repeats()
                    ? "left out"
                    : "left out, since another column is a better "
                            + outranked.column().id();
        }
        Column column = one.column().get();
        boolean isAdministrative = column == Column.SEX
                || (column == Column.GENDER && all.stream().noneMatch(other -> other.is(Column.SEX)));
        return column.id() + ": " + (isAdministrative ? Targets.ofAdministrativeSex(source) : Targets.of(column));
    }
}
