package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.ColumnNames;
import au.bowerbird.source.Source;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The digits in each sex and gender column. Systems differ on 1 and 2, and a column that also holds 0 is not the national code set. */
final class SexDigits {
    private static final Pattern REVERSED = Pattern.compile(
            "(?i)\\b(1 ?[=:-] ?(f|female|woman)|2 ?[=:-] ?(m|male|man)|(f|female|woman) ?[=:-] ?1|(m|male|man) ?[=:-] ?2)\\b");

    private final Header header;
    private final Map<Integer, SexTables> tables = new TreeMap<>();
    private final Map<Integer, Set<String>> seen = new TreeMap<>();
    /** The place of a column such as Sex Description, by that of its codes. */
    private final Map<Integer, Integer> descriptions = new TreeMap<>();

    private final Set<Integer> describedInReverse = new TreeSet<>();

    SexDigits(Header header, Source source) {
        this.header = header;
        for (int place : header.used()) {
            SexAndGenderColumns.tablesOf(header, place, source).ifPresent(its -> tables.put(place, its));
        }
        ColumnNames known = source.tableSettings().columns();
        for (String name : header.unused()) {
            ColumnNames.Match outranked = known.find(name);
            if (outranked != null) {
                header.places(outranked.column())
                        .forEach(place -> descriptions.put(place, header.names().indexOf(name)));
            }
        }
    }

    static boolean areReversedIn(String hint) {
        return REVERSED.matcher(hint).find() || hint.lines().anyMatch(SexDigits::areInReverseOrder);
    }

    /** Whether a hint has the digits the other way round, as in "Female (1), Male (2)", whatever is between them. */
    private static boolean areInReverseOrder(String line) {
        List<String> words = List.of(line.toLowerCase(Locale.ROOT).split("\\W+"));
        int one = words.indexOf("1");
        int two = words.indexOf("2");
        int female = Math.max(words.indexOf("f"), words.indexOf("female"));
        int male = Math.max(words.indexOf("m"), words.indexOf("male"));
        return IntStream.of(one, two, female, male).allMatch(at -> at >= 0) && (one < two) == (female < male);
    }

    void add(Line line) {
        for (int place : tables.keySet()) {
            String cell = Cells.clean(line.cell(place));
            if (cell.equals("0") || cell.equals("1") || cell.equals("2")) {
                seen.computeIfAbsent(place, unused -> new TreeSet<>()).add(cell);
                if (REVERSED.matcher(cell + "="
                                + line.cell(descriptions.getOrDefault(place, -1))
                                        .strip())
                        .matches()) {
                    describedInReverse.add(place);
                }
            }
        }
    }

    /** @throws Refusal when a column's digits cannot be trusted */
    void check(IntFunction<String> wordsOver, Findings findings) {
        tables.forEach((place, its) -> {
            Set<String> digits = seen.getOrDefault(place, Set.of());
            List<String> assumed = digits.stream().filter(its::assumes).toList();
            String name = header.names().get(place);
            String lines = "under codes." + its.first() + " in the source file";
            if (!assumed.isEmpty() && digits.contains("0") && !its.declaresAbsent("0")) {
                throw new Refusal(
                        Refusal.Reason.BAD_VALUE,
                        name,
                        "this column holds 0 as well as " + String.join(" and ", assumed)
                                + ", so it is not in the national codes; say what each digit means " + lines
                                + ". No row was read");
            } else if (!assumed.isEmpty()
                    && (describedInReverse.contains(place) || areReversedIn(wordsOver.apply(place)))) {
                throw new Refusal(
                        Refusal.Reason.BAD_VALUE,
                        name,
                        "the file says that 1 is female or 2 is male, unlike the national codes; say so " + lines
                                + ". No row was read");
            } else if (!assumed.isEmpty()) {
                findings.irregular(name, SexTables.ASSUMED + ", but systems differ; confirm or correct that " + lines);
            }
        });
    }
}
