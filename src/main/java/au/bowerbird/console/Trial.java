package au.bowerbird.console;

import au.bowerbird.merge.PatientFact;
import au.bowerbird.ops.DryRun;
import ca.uhn.fhir.context.FhirContext;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Patient;

/** As much of a dry run's result as a page can show. */
public record Trial(DryRun.Result result, List<DryRun.Line> findings, List<Shown> resources) {
    private static final int MOST_FINDINGS = 200;
    private static final int MOST_RESOURCES = 50;

    /**
     * One resource.
     *
     * @param facts a patient's, in words; none for any other resource
     */
    public record Shown(String type, JsonNode json, Map<String, String> facts) {}

    static Trial of(DryRun.Result result) {
        return new Trial(
                result,
                result.findings().stream().limit(MOST_FINDINGS).toList(),
                result.resources().stream()
                        .limit(MOST_RESOURCES)
                        .map(Trial::shown)
                        .toList());
    }

    public boolean shortened() {
        return result.findings().size() > MOST_FINDINGS || result.resources().size() > MOST_RESOURCES;
    }

    private static Shown shown(JsonNode json) {
        var type = json.path("resourceType").asText();
        var facts = new LinkedHashMap<String, String>();
        if (type.equals("Patient")) {
            var patient = FhirContext.forR4Cached().newJsonParser().parseResource(Patient.class, json.toString());
            Stream.of(PatientFact.values()).forEach(fact -> facts.put(fact.label(), fact.of(patient)));
            facts.values().removeIf(String::isEmpty);
        }
        return new Shown(type, json, facts);
    }
}
