package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Findings;
import au.bowerbird.source.Column;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Notices a number that a table gives twice, with different facts. It keeps only hashes, since a table may have millions of rows. */
final class Repeats {
    private final Header header;
    private final long[] keys;
    private final int[] lastRows;
    /** For each repeated number, this has a 16-bit hash of each used cell, or 0 where the cell was empty. */
    private final char[][] cells;

    /** @param all each row's {@link #keyOf} */
    Repeats(Header header, LongStream all) {
        long[] sorted = all.sorted().toArray();
        this.header = header;
        this.keys = IntStream.range(1, sorted.length)
                .filter(i -> sorted[i] != 0 && sorted[i] == sorted[i - 1] && (i == 1 || sorted[i] != sorted[i - 2]))
                .mapToLong(i -> sorted[i])
                .toArray();
        this.lastRows = new int[keys.length];
        this.cells = new char[keys.length][];
    }

    /** 0 for a row with no number. A row for another of the patient's names is meant to differ, so it has another key. */
    static long keyOf(Header header, Line line) {
        String number = fact(line.cell(header.keyPlace()));
        if (number.isEmpty()) {
            return 0;
        }
        StringBuilder key = new StringBuilder(number);
        Stream.of(Column.AUTHORITY, Column.NAME_USE)
                .flatMap(column -> header.places(column).stream())
                .forEach(place -> key.append('\n').append(fact(line.cell(place))));
        boolean isAlias = header.places(Column.ALIAS_OF).stream()
                .map(place -> fact(line.cell(place)))
                .anyMatch(Cells::looksLikeNumber);
        return isAlias
                ? 0
                : Hashing.farmHashFingerprint64().hashString(key, UTF_8).asLong();
    }

    void check(Line line, Findings findings) {
        int at = keys.length == 0 ? -1 : Arrays.binarySearch(keys, keyOf(header, line));
        if (at < 0) {
            return;
        }
        List<Integer> used = header.used();
        cells[at] = cells[at] != null ? cells[at] : new char[used.size()];
        List<String> differing = new ArrayList<>();
        for (int i = 0; i < used.size(); i++) {
            String fact = fact(line.cell(used.get(i)));
            if (!fact.isEmpty()) {
                char hash = (char) (1 + Math.floorMod(fact.hashCode(), 65_521));
                if (cells[at][i] != 0 && cells[at][i] != hash) {
                    differing.add(Findings.quote(header.names().get(used.get(i))));
                }
                cells[at][i] = hash;
            }
        }
        if (!differing.isEmpty()) {
            findings.conflict(
                    header.names().get(header.keyPlace()),
                    "row " + lastRows[at] + " has this number too, and this row differs in "
                            + String.join(", ", differing) + "; the rows apply in order, so check which is right");
        }
        lastRows[at] = line.number();
    }

    private static String fact(String raw) {
        String cell = Cells.clean(raw);
        return Cells.isNull(cell) || Cells.isFiller(cell) ? "" : cell.toLowerCase(Locale.ROOT);
    }
}
