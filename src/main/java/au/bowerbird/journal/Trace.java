package au.bowerbird.journal;

import java.util.List;

/**
 * What applying a record did.
 *
 * @param sent the transaction entries that carried its changes, as JSON; they may carry its neighbours' changes too
 * @param answer the server's response to each entry, as JSON, or its refusal of them all
 */
public record Trace(List<Edit> edits, List<String> sent, List<String> answer) {
    public static final Trace NONE = new Trace(List.of(), List.of(), List.of());

    /** An element of a resource (Type/id) that changed, and the field that caused it. */
    public record Edit(String resource, String element, String field) {}
}
