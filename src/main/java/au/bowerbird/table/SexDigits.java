package au.bowerbird.table;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.Source;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.regex.Pattern;

/** The digits in each sex and gender column. Systems differ on 1 and 2, and a column that also holds 0 is not the national code set. */
final class SexDigits {
    private static final Pattern REVERSED = Pattern.compile(
            "(?i)\\b(1 ?[=:-] ?(f|female|woman)|2 ?[=:-] ?(m|male|man)|(f|female|woman) ?[=:-] ?1|(m|male|man) ?[=:-] ?2)\\b");

    private final Header header;
    private final Map<Integer, SexTables> tables = new TreeMap<>();
    private final Map<Integer, Set<String>> seen = new TreeMap<>();

    SexDigits(Header header, Source source) {
        this.header = header;
        for (int place : header.used()) {
            SexAndGenderColumns.tablesOf(header, place, source).ifPresent(its -> tables.put(place, its));
        }
    }

    static boolean areReversedIn(String hint) {
        return REVERSED.matcher(hint).find();
    }

    void add(Line line) {
        for (int place : tables.keySet()) {
            String cell = Cells.clean(line.cell(place));
            if (cell.equals("0") || cell.equals("1") || cell.equals("2")) {
                seen.computeIfAbsent(place, unused -> new TreeSet<>()).add(cell);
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
            } else if (!assumed.isEmpty() && areReversedIn(wordsOver.apply(place))) {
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
