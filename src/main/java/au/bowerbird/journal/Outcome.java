package au.bowerbird.journal;

import au.bowerbird.change.Finding;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What became of a pending record: held if there is a cause, else delivered.
 *
 * @param replays as the record was read, so that an outcome cannot undo a replay that was asked for since
 */
public record Outcome(
        long id, int replays, @Nullable Cause cause, List<Finding> findings, Trace trace, @Nullable Coverage coverage) {
    /** Of a record that counts for nothing in data quality. */
    public Outcome(long id, int replays, @Nullable Cause cause, List<Finding> findings, Trace trace) {
        this(id, replays, cause, findings, trace, null);
    }

    public Status status() {
        return cause == null ? Status.DELIVERED : Status.HELD;
    }

    public Outcome with(UnaryOperator<Trace> change) {
        return new Outcome(id, replays, cause, findings, change.apply(trace), coverage);
    }
}
