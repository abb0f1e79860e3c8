package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.hl7.fhir.r4.model.IdType;

/** Reads the few things that we need from a server's answer, however malformed the rest is. */
@Internal
public final class FhirReplies {
    /** It keeps 7.50 as it is, and takes an attachment of any size. */
    private static final ObjectMapper JSON = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxStringLength(Integer.MAX_VALUE)
                            .build())
                    .build())
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    /** The answer to one entry of a bundle. */
    public record Response(JsonNode entry) {
        public int status() {
            return NumberUtils.toInt(
                    StringUtils.left(entry.at("/response/status").asText(), 3));
        }

        public boolean isSuccess() {
            return status() / 100 == 2;
        }

        /** Gives the resource's reference as Type/id, or an empty text. */
        public String reference() {
            var resource = entry.path("resource");
            return Stream.of(
                            entry.at("/response/location").asText(),
                            resource.path("resourceType").asText() + "/"
                                    + resource.path("id").asText())
                    .map(IdType::new)
                    .filter(id -> id.hasResourceType() && id.hasIdPart())
                    .map(id -> id.toUnqualifiedVersionless().getValue())
                    .findFirst()
                    .orElse("");
        }

        /** The version is empty if the server gives none. */
        public String version() {
            return StringUtils.firstNonEmpty(
                            StringUtils.substringAfter(
                                    entry.at("/response/location").asText(), "/_history/"),
                            entry.at("/response/etag").asText().replaceAll("^W/|\"", ""),
                            entry.at("/resource/meta/versionId").asText(),
                            " ")
                    .strip();
        }

        public String brief() {
            return ((ObjectNode) entry.path("response"))
                    .deepCopy()
                    .retain("status", "location", "etag", "lastModified")
                    .toString();
        }

        public ServerFailure failure() {
            var outcome = Stream.of(entry.at("/response/outcome"), entry.path("resource"))
                    .map(JsonNode::toString)
                    .filter(FhirReplies::isOperationOutcome)
                    .findFirst();
            return ServerFailure.answered(
                    status(), outcome.orElse("{\"resourceType\":\"OperationOutcome\"}"), Duration.ZERO);
        }
    }

    private FhirReplies() {}

    static boolean isOperationOutcome(String answer) {
        return tree(answer).path("resourceType").asText().equals("OperationOutcome");
    }

    /** What each of an OperationOutcome's errors says. */
    public static List<String> complaints(String answer) {
        return tree(answer)
                .path("issue")
                .valueStream()
                .filter(issue -> !issue.path("severity").asText().matches("warning|information"))
                .map(issue -> String.join(
                        ": ",
                        Stream.of(issue.at("/details/text"), issue.path("diagnostics"))
                                .map(JsonNode::asText)
                                .filter(StringUtils::isNotBlank)
                                .distinct()
                                .toList()))
                .filter(StringUtils::isNotEmpty)
                .toList();
    }

    /** Gives one response for each entry of the bundle that was sent. */
    public static List<Response> responses(String answer, int entries) {
        var responses = tree(answer)
                .path("entry")
                .valueStream()
                .map(Response::new)
                .filter(response -> response.status() > 0)
                .toList();
        if (responses.size() != entries) {
            throw ServerFailure.of(ServerFailure.Kind.FAULT, "the FHIR server's answer is not a transaction-response");
        }
        return responses;
    }

    public static JsonNode tree(String answer) {
        try {
            return JSON.readTree(answer);
        } catch (JsonProcessingException e) {
            return MissingNode.getInstance();
        }
    }

    public static String text(JsonNode tree) {
        try {
            return JSON.writeValueAsString(tree);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }
}
