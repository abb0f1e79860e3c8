package au.bowerbird.journal;

import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Conflict;
import java.util.List;

/**
 * What applying a record did. It is stored as JSON, so the names of its parts are in the journal.
 *
 * @param sent the transaction entries that carried its changes, as JSON; they may carry its neighbours' changes too
 * @param answer the server's response to each entry, as JSON, or its refusal of them all
 */
public record Trace(
        List<Applied.Difference> differences, List<Conflict> conflicts, List<String> sent, List<String> answer) {
    public static final Trace NONE = new Trace(List.of(), List.of(), List.of(), List.of());
}
