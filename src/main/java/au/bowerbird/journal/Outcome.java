package au.bowerbird.journal;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Internal;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What became of a pending record: held if there is a cause, else delivered.
 *
 * @param replays as the record was read, so that an outcome cannot undo a replay that was asked for since
 * @param unmapped its segments and fields that had data and were not mapped
 * @param refilings the keys by which it is to be found from now on, in place of some that it came with
 */
public record Outcome(
        long id,
        int replays,
        @Nullable Cause cause,
        List<Finding> findings,
        Trace trace,
        @Nullable Coverage coverage,
        List<String> unmapped,
        @Internal List<Refiling> refilings) {
    public Outcome {
        // An earlier release's attempt has neither.
        unmapped = requireNonNullElse(unmapped, List.of());
        refilings = requireNonNullElse(refilings, List.of());
    }

    public Outcome(
            long id,
            int replays,
            @Nullable Cause cause,
            List<Finding> findings,
            Trace trace,
            @Nullable Coverage coverage,
            List<String> unmapped) {
        this(id, replays, cause, findings, trace, coverage, unmapped, List.of());
    }

    public Outcome(
            long id,
            int replays,
            @Nullable Cause cause,
            List<Finding> findings,
            Trace trace,
            @Nullable Coverage coverage) {
        this(id, replays, cause, findings, trace, coverage, List.of());
    }
    /** Makes the outcome of a record that does not count in data quality. */
    public Outcome(long id, int replays, @Nullable Cause cause, List<Finding> findings, Trace trace) {
        this(id, replays, cause, findings, trace, null);
    }

    public Status status() {
        return cause == null ? Status.DELIVERED : Status.HELD;
    }

    public Outcome with(UnaryOperator<Trace> change) {
        return new Outcome(id, replays, cause, findings, change.apply(trace), coverage, unmapped, refilings);
    }
}
