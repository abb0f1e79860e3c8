package au.bowerbird.servers;

import static au.bowerbird.servers.Wire.entriesOf;
import static au.bowerbird.servers.Wire.json;

import au.bowerbird.harness.FaultProxy.Behaviour;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FaultProxy.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.Graphs;
import com.google.common.graph.MutableGraph;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One way in which a FHIR server differs from HAPI, by its own documents or source, acted out in front of HAPI. */
enum Quirk {
    IGNORES_LETTER_CASE(next -> request ->
            next.answer(Wire.eachIdentifier(request, value -> Stream.of(value, cased(value, true), cased(value, false))
                    .distinct()
                    .collect(Collectors.joining(","))))),
    MATCHES_NO_ESCAPE(next -> request -> next.answer(Wire.eachIdentifier(
            request.with(request.body().replaceAll(",\"ifNoneExist\":\"[^\"]*%5C[^\"]*\"", "")),
            value -> value.contains("%5C") ? "urn%3Anone%7Cnone" : value))),
    /** So slowly that it never finds anything. */
    INDEXES_LATE(next -> request -> Wire.isSearch(request) ? emptied(next.answer(request)) : next.answer(request)),
    INDEXES_ONLY_ONE_IDENTIFIER_AT_ONCE(next ->
            request -> Wire.isSearch(request) && !Wire.query(request).matches("|identifier=[^,&]*%7C[^,&]*(&_[^&]*)*")
                    ? emptied(next.answer(request))
                    : next.answer(request)),
    COUNTS_TO_100(refusing(request -> Wire.count(request) > 100, 400, "Invalid _count")),
    COUNTS_TO_20(refusing(request -> Wire.count(request) > 20, 400, "The value of _count must be at most 20")),
    DROPS_A_SEARCH_BODY(
            next -> request -> next.answer(request.path().endsWith("/_search") ? request.with("") : request)),
    REFUSES_A_SEARCH_BODY(refusing(request -> request.path().endsWith("/_search"), 400, "invalid JSON payload")),
    CHOOSES_EVERY_ID(refusing(
            request -> entriesOf(request).stream()
                    .anyMatch(entry -> entry.at("/request/method").asText().equals("PUT")
                            && entry.at("/request/ifMatch").isMissingNode()),
            404,
            "Not found")),
    TAKES_8_WITH_A_CONDITION(refusing(
            request -> entriesOf(request).size() > 8 && request.body().contains("\"ifNoneExist\""),
            400,
            "Transaction requires strict isolation but has too many entries")),
    TAKES_50_UPDATES(refusing(
            request -> request.body().split("\"method\":\"PUT\"", -1).length > 51,
            400,
            "Transaction contains more update operations than allowed")),
    RUNS_A_TRANSACTION_AS_A_BATCH(next -> new EntryByEntry(next, 37)),
    TAKES_500_ENTRIES(refusing(
            request -> entriesOf(request).size() > 500,
            400,
            "The number of entries in the bundle exceeded the configured limit of 500.")),
    GIVES_UP_ON_A_LONG_BUNDLE(refusing(request -> entriesOf(request).size() > 100, 408, "The request timed out")),
    HAS_NO_TRANSACTIONS(
            next -> refusing(request -> request.body().contains("\"reference\":\"urn:uuid"), 400, "Bad reference")
                    .andThen(refusing(
                            request -> request.body().contains("\"type\":\"transaction\""), 405, "Method not allowed"))
                    .apply(next)),
    TAKES_150_ENTRIES(refusing(request -> entriesOf(request).size() > 150, 413, "Payload Too Large")),
    /** In place of 5 MiB. */
    TAKES_48_KB(next -> request -> request.body().length() > 48 << 10 ? Reply.html(413) : next.answer(request)),
    /** Pages of 20 and lines of 1 KB stand for 50 and 8 KB, which our searches are too short to reach. */
    REPEATS_A_QUERY_IN_ITS_LINK(next -> request -> {
        if (request.path().length() > 1024) {
            return Reply.html(414);
        }
        var reply = next.answer(Wire.rewritten(
                request,
                query -> query.contains("_offset") ? query : query.replaceFirst("_count=\\d+", "_count=20&_offset=0")));
        // HAPI links to _search, whose query we would move to the body.
        return new Reply(reply.status(), reply.headers(), reply.body().replace("/_search?", "?"));
    }),
    TAKES_NO_CYCLE(refusing(Quirk::hasACycle, 400, "The bundle has a circular reference")),
    KNOWS_ONLY_CURRENT_PROFILES(refusing(
            request -> request.body().contains(Wire.WITHDRAWN_PROFILE),
            422,
            "Invalid profile. Failed to retrieve profile with url=" + Wire.WITHDRAWN_PROFILE)),
    WANTS_AN_API_KEY(refusing(request -> !"hush".equals(request.headers().getFirst("X-Api-Key")), 401, "No key"));

    @SuppressWarnings("ImmutableEnumChecker") // each use makes its own state
    private final UnaryOperator<Behaviour> acting;

    Quirk(UnaryOperator<Behaviour> acting) {
        this.acting = acting;
    }

    /** The first is nearest to the client. */
    static Behaviour all(List<Quirk> quirks, Behaviour server) {
        return quirks.isEmpty() ? server : quirks.get(0).acting.apply(all(quirks.subList(1, quirks.size()), server));
    }

    private static UnaryOperator<Behaviour> refusing(Predicate<Request> refused, int status, String words) {
        return next -> request -> refused.test(request) ? Reply.outcome(status, words) : next.answer(request);
    }

    private static String cased(String token, boolean upper) {
        return Pattern.compile("(?<=%7C).*")
                .matcher(token)
                .replaceAll(value -> Matcher.quoteReplacement(
                        upper
                                ? value.group().toUpperCase(Locale.ROOT)
                                : value.group().toLowerCase(Locale.ROOT)));
    }

    private static Reply emptied(Reply reply) throws IOException {
        return reply.status() == 200
                ? Reply.fhir(
                        200,
                        ((ObjectNode) json(reply.body()))
                                .without(List.of("entry", "link", "total"))
                                .toString())
                : reply;
    }

    private static boolean hasACycle(Request request) {
        MutableGraph<String> references =
                GraphBuilder.directed().allowsSelfLoops(true).build();
        for (JsonNode entry : entriesOf(request)) {
            var name = entry.at("/request/method").asText().equals("POST")
                    ? entry.path("fullUrl")
                    : entry.at("/request/url");
            entry.findValuesAsText("reference").forEach(target -> references.putEdge(name.asText(), target));
        }
        return Graphs.hasCycle(references);
    }
}
