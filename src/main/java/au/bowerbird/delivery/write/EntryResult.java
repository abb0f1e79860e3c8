package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.FhirJson;
import au.bowerbird.delivery.server.FhirReplies;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.hl7.fhir.r4.model.Resource;

/**
 * What became of one entry. The journal stores it as JSON.
 *
 * @param reference the server's, as Type/id; empty if it was refused
 * @param version empty if the server gave none
 * @param response what a record's page shows of it
 */
@Internal
public record EntryResult(State state, String reference, String version, String response) {
    private static final String FOUND =
            "{\"status\":\"The answer was lost, and the server was then found to hold this change.\"}";

    public enum State {
        WHOLE,
        /** It lacks a reference to a resource that did not exist yet, and must be written again. */
        IN_PART,
        /** The create found a resource, and the server kept that one's content. */
        MATCHED,
        REFUSED
    }

    public static EntryResult seen(State state, Resource stored) {
        return new EntryResult(state, PlannedEntry.referenceTo(stored), FhirJson.versionOf(stored), FOUND);
    }

    /** Stands for a Provenance that must have been written, though a lagging search does not show it yet. */
    public static EntryResult inferred() {
        return new EntryResult(State.WHOLE, "", "", FOUND);
    }

    static EntryResult read(String json) {
        var node = FhirReplies.tree(json);
        return new EntryResult(
                State.valueOf(node.path("state").asText()),
                node.path("reference").asText(),
                node.path("version").asText(),
                node.path("response").asText());
    }

    public boolean isWritten() {
        return state == State.WHOLE || state == State.IN_PART;
    }

    String json() {
        return JsonNodeFactory.instance
                .objectNode()
                .put("state", state.name())
                .put("reference", reference)
                .put("version", version)
                .put("response", response)
                .toString();
    }
}
