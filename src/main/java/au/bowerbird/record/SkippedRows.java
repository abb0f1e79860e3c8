package au.bowerbird.record;

import au.bowerbird.change.Internal;
import au.bowerbird.table.Skip;
import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;

/** A table's skipped rows, in a few words. */
@Internal
public final class SkippedRows {
    private static final int RUNS_NAMED = 5;

    private final Map<Skip, RangeSet<Integer>> named = new EnumMap<>(Skip.class);
    private final Map<Skip, Integer> others = new EnumMap<>(Skip.class);

    public void add(int number, Skip why) {
        RangeSet<Integer> runs = named.computeIfAbsent(why, unused -> TreeRangeSet.create());
        if (runs.asRanges().size() < RUNS_NAMED || runs.contains(number - 1)) {
            runs.add(Range.closedOpen(number, number + 1));
        } else {
            others.merge(why, 1, Integer::sum);
        }
    }

    public boolean isEmpty() {
        return named.isEmpty();
    }

    /** Gives a text like "1 (above the header); 2, 7-9 (empty)". */
    public String words() {
        return named.entrySet().stream()
                .map(rows -> rows.getValue().asRanges().stream()
                                .map(run -> run.lowerEndpoint()
                                        + (run.contains(run.lowerEndpoint() + 1)
                                                ? "-" + (run.upperEndpoint() - 1)
                                                : ""))
                                .collect(Collectors.joining(", "))
                        + (others.containsKey(rows.getKey()) ? " and " + others.get(rows.getKey()) + " more" : "")
                        + " (" + rows.getKey().why() + ")")
                .collect(Collectors.joining("; "));
    }
}
