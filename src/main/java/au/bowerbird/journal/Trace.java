package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Conflict;
import java.util.List;
import java.util.stream.Stream;

/**
 * What applying a record did. It is stored as JSON, so the names of its parts are in the journal.
 *
 * @param sent the transaction entries that carried its changes, as JSON; they may carry its neighbours' changes too
 * @param answer the server's response to each entry, as JSON, or its refusal of them all
 */
public record Trace(
        List<Applied.Difference> differences, List<Conflict> conflicts, List<String> sent, List<String> answer) {
    public static final Trace NONE = new Trace(List.of(), List.of(), List.of(), List.of());

    /** Puts the entries of an earlier write in front of this one's. */
    @Internal
    public Trace after(Trace earlier) {
        return new Trace(
                differences,
                conflicts,
                Stream.concat(earlier.sent.stream(), sent.stream()).toList(),
                Stream.concat(earlier.answer.stream(), answer.stream()).toList());
    }
}
