package au.bowerbird.delivery;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import org.hl7.fhir.r4.model.Resource;

/**
 * What became of one entry. The journal stores it as JSON.
 *
 * @param reference the server's, as Type/id; empty if it was refused
 * @param version empty if the server gave none
 * @param response what a record's page shows of it
 */
record Landing(State state, String reference, String version, String response) {
    private static final String FOUND =
            "{\"status\":\"The answer was lost, and the server was then found to hold this change.\"}";

    enum State {
        WHOLE,
        /** It lacks a reference to a resource that did not exist yet, and must be written again. */
        IN_PART,
        /** The create found a resource, and the server kept that one's content. */
        MATCHED,
        REFUSED
    }

    static Landing seen(State state, Resource stored) {
        return new Landing(state, Sent.referenceTo(stored), FhirJson.versionOf(stored), FOUND);
    }

    /** Of a Provenance that a lagging search does not show. */
    static Landing inferred() {
        return new Landing(State.WHOLE, "", "", FOUND);
    }

    static Landing read(String json) {
        var node = Answers.tree(json);
        return new Landing(
                State.valueOf(node.path("state").asText()),
                node.path("reference").asText(),
                node.path("version").asText(),
                node.path("response").asText());
    }

    boolean isWritten() {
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
