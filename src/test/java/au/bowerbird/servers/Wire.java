package au.bowerbird.servers;

import au.bowerbird.harness.FaultProxy.Request;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Reads and rewrites requests on their way to the server. */
final class Wire {
    static final String WITHDRAWN_PROFILE =
            "http://hl7.org.au/fhir/core/StructureDefinition/au-core-sexassignedatbirth";

    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();
    private static final Pattern IDENTIFIERS = Pattern.compile("(?<=identifier=)[^&\"]+");

    private Wire() {}

    static JsonNode json(String text) {
        try {
            return JSON.readTree(text);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    static List<JsonNode> entriesOf(Request request) {
        return request.isTransaction()
                ? json(request.body()).path("entry").valueStream().toList()
                : List.of();
    }

    static boolean isSearch(Request request) {
        return request.path().contains("?") || request.path().endsWith("/_search");
    }

    static String query(Request request) {
        return request.path().endsWith("/_search") ? request.body() : StringUtils.substringAfter(request.path(), "?");
    }

    static int count(Request request) {
        var count = Pattern.compile("_count=(\\d+)").matcher(query(request));
        return count.find() ? Integer.parseInt(count.group(1)) : 0;
    }

    static Request rewritten(Request request, UnaryOperator<String> text) {
        return new Request(request.method(), text.apply(request.path()), request.headers(), text.apply(request.body()));
    }

    /** In searches and in the conditions of creates. */
    static Request eachIdentifier(Request request, UnaryOperator<String> value) {
        return rewritten(request, text -> IDENTIFIERS
                .matcher(text)
                .replaceAll(values -> Matcher.quoteReplacement(
                        Stream.of(values.group().split(",")).map(value).collect(Collectors.joining(",")))));
    }
}
