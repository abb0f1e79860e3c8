package au.bowerbird.delivery;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.List;
import java.util.stream.Collectors;

/** Reads the few things that we need from a server's answer, however malformed the rest is. */
final class Answers {
    private static final ObjectMapper JSON = new ObjectMapper();

    private Answers() {}

    static boolean isOperationOutcome(String answer) {
        return tree(answer).path("resourceType").asText().equals("OperationOutcome");
    }

    /** What an OperationOutcome's errors say, on one line. */
    static String complaints(String answer) {
        return tree(answer)
                .path("issue")
                .valueStream()
                .filter(issue -> !issue.path("severity").asText().matches("warning|information"))
                .map(issue -> issue.has("diagnostics") ? issue.path("diagnostics") : issue.at("/details/text"))
                .map(JsonNode::asText)
                .collect(Collectors.joining("; "));
    }

    /** The response to each entry of a transaction, which must all be successes. */
    static List<JsonNode> responses(String answer, int entries) {
        var responses = tree(answer)
                .path("entry")
                .valueStream()
                .map(entry -> entry.path("response"))
                .filter(response -> response.path("status").asText().startsWith("2"))
                .toList();
        if (responses.size() != entries) {
            throw ServerFailure.of(ServerFailure.Kind.FAULT, "the FHIR server's answer is not a transaction-response");
        }
        return responses;
    }

    private static JsonNode tree(String answer) {
        try {
            return JSON.readTree(answer);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }
}
