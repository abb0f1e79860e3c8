package au.bowerbird.delivery.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.merge.Target;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Resource;

/**
 * A search on one parameter, for any of several values.
 *
 * @param values as they stand in a URL
 * @param mayMatch true of all that a server could fairly answer with
 */
@Internal
public record SearchQuery(String type, String parameter, List<String> values, Predicate<Resource> mayMatch) {
    /** HAPI's largest page, by default. It pauses for half a second before it gives more. */
    private static final int MOST_VALUES = 50;

    private static final String BAR = encoded("|");

    public static SearchQuery byIdentifier(String type, Collection<Key> identifiers) {
        // HAPI reads its whole index for a search that has values both with and without a system.
        boolean anySystem = identifiers.stream().anyMatch(key -> key.system().equals(Target.ANY_SYSTEM));
        var sought = identifiers.stream().map(SearchQuery::loosely).collect(Collectors.toSet());
        return new SearchQuery(
                type,
                "identifier",
                identifiers.stream()
                        .map(key -> (anySystem ? "" : literal(key.system()) + BAR) + literal(key.value()))
                        .distinct()
                        .toList(),
                found -> Target.keysOf(found).stream().map(SearchQuery::loosely).anyMatch(sought::contains));
    }

    static SearchQuery byId(String type, String id) {
        return new SearchQuery(type, "_id", List.of(literal(id)), found -> id.equals(found.getIdPart()));
    }

    static SearchQuery by(String parameterOfAPatient, String value) {
        return new SearchQuery("Patient", parameterOfAPatient, List.of(literal(value)), found -> true);
    }

    /** @param references like Patient/123 */
    static SearchQuery byReference(String type, String parameter, Set<String> references) {
        return new SearchQuery(
                type,
                parameter,
                references.stream().sorted().map(SearchQuery::literal).toList(),
                found -> FhirJson.referencesIn(found).stream()
                        .map(FhirJson::local)
                        .anyMatch(references::contains));
    }

    /** Whether a server has to read an escape to match this. */
    public static boolean needsEscaping(Key key) {
        return StringUtils.containsAny(key.system() + key.value(), "\\,|$");
    }

    public String text() {
        return parameter + "=" + String.join(",", values);
    }

    /** Returns the query with as many of its values as one request may have, and at least one. */
    SearchQuery head(Limits limits) {
        int count = 0;
        int length = parameter.length();
        for (var value : values.subList(0, Math.min(values.size(), MOST_VALUES))) {
            length += value.length() + 1;
            count += count == 0 || length <= limits.of(Limit.QUERY_LENGTH) ? 1 : 0;
        }
        return part(0, count);
    }

    SearchQuery part(int from, int to) {
        return new SearchQuery(type, parameter, values.subList(from, to), mayMatch);
    }

    /**
     * Returns a query of the same shape and length that names nobody, so that its failure cannot be a patient's fault.
     */
    SearchQuery madeUp() {
        String stem =
                switch (parameter) {
                    case "identifier" -> values.get(0).contains(BAR) ? encoded("urn:bowerbird:probe|") : "";
                    case "_id" -> "";
                    default -> encoded("Patient/");
                };
        return new SearchQuery(
                type,
                parameter,
                IntStream.range(0, values.size())
                        .mapToObj(i -> StringUtils.rightPad(
                                stem + "bb-nobody" + i, values.get(i).length(), 'x'))
                        .toList(),
                found -> false);
    }

    private static String loosely(Key key) {
        return key.value().toLowerCase(Locale.ROOT);
    }

    private static String literal(String value) {
        return encoded(value.replaceAll("[\\\\,|$]", "\\\\$0"));
    }

    static String encoded(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
