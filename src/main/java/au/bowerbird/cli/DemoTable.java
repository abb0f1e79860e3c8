package au.bowerbird.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Shows the patients that a FHIR server holds, with their sex and gender. */
final class DemoTable {
    private static final List<String> HEADINGS =
            List.of("Patient", "Patient.gender", "Sex at birth", "Gender identity", "Pronouns", "Link");

    private DemoTable() {}

    /** Takes search results: the patients, and their sex-at-birth Observations. */
    static String of(String server, JsonNode patients, JsonNode observations) {
        var rows = new ArrayList<>(List.of(HEADINGS));
        resources(patients).forEach(patient -> {
            var reference = "Patient/" + patient.path("id").asText();
            var observation = resources(observations)
                    .filter(found -> found.at("/subject/reference").asText().equals(reference))
                    .findFirst()
                    .orElse(MissingNode.getInstance());
            var name = patient.at("/name/0");
            // A name to use may be only a given name.
            var family = patient.path("name").findValuesAsText("family").stream()
                    .findFirst()
                    .orElse("");
            rows.add(List.of(
                    (name.at("/given/0").asText() + " " + family).strip()
                            + (patient.path("active").asBoolean(true) ? "" : " (retired)"),
                    patient.path("gender").asText(),
                    words(observation.path(
                            observation.has("dataAbsentReason") ? "dataAbsentReason" : "valueCodeableConcept")),
                    words(answer(patient, "individual-genderIdentity")).replace("Identifies as ", ""),
                    words(answer(patient, "individual-pronouns")).replaceFirst("^([^/]+/[^/]+)/.*", "$1"),
                    server + "/" + reference));
        });
        return rows.stream().map(row -> line(row, rows)).collect(Collectors.joining("\n"));
    }

    private static String line(List<String> row, List<List<String>> rows) {
        return IntStream.range(0, row.size())
                .mapToObj(column -> StringUtils.rightPad(
                        row.get(column),
                        rows.stream()
                                .mapToInt(any -> any.get(column).length())
                                .max()
                                .orElse(0)))
                .collect(Collectors.joining("  ", "  ", ""))
                .stripTrailing();
    }

    private static Stream<JsonNode> resources(JsonNode bundle) {
        return bundle.path("entry").valueStream().map(entry -> entry.path("resource"));
    }

    private static JsonNode answer(JsonNode patient, String extension) {
        return extensions(patient, extension)
                .filter(entry -> entry.findPath("end").isMissingNode())
                .flatMap(entry -> extensions(entry, "value"))
                .map(value -> value.path("valueCodeableConcept"))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private static Stream<JsonNode> extensions(JsonNode element, String name) {
        return element.path("extension")
                .valueStream()
                .filter(entry -> entry.path("url").asText().endsWith(name));
    }

    private static String words(JsonNode concept) {
        return concept.at("/coding/0/display").asText(concept.path("text").asText("-"));
    }
}
