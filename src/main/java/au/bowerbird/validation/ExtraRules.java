package au.bowerbird.validation;

import au.bowerbird.change.Uris;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The rules that the guides give only in words, or that the HL7 validator cannot apply offline. */
final class ExtraRules {
    static final String BIOLOGICAL_SEX = "https://healthterminologies.gov.au/fhir/ValueSet/biological-sex-1";

    /** No check digit: one of the official test numbers fails it. */
    private static final Pattern MEDICARE_NUMBER = Pattern.compile("[0-9]{10,11}");

    private final Definitions definitions;
    private final Map<String, List<String>> biologicalSexBySystem = new HashMap<>();

    /** The national biological-sex value set is a SNOMED CT filter, so its members come from our own list. */
    ExtraRules(Definitions definitions, JsonNode biologicalSex) {
        this.definitions = definitions;
        for (JsonNode include : biologicalSex.path("compose").path("include")) {
            biologicalSexBySystem.put(include.path("system").asText(), include.findValuesAsText("code"));
        }
    }

    List<Fault> check(Node resource) {
        List<Fault> findings = new ArrayList<>();
        resource.visit(element -> {
            if (element.isWholeExtension()) {
                checkExtension(element, findings);
            } else if (ImpliedProfile.MEDICARE_NUMBER.appliesTo(element)) {
                checkMedicareNumber(element, findings);
            }
        });
        if (isSexAtBirthObservation(resource)) {
            checkSexAtBirth(resource.children("value"), findings);
        }
        if (countGenderQualifiers(resource) > 1) {
            findings.add(new Fault(resource, "Only one recorded sex or gender may have genderElementQualifier true"));
        }
        return findings;
    }

    private void checkExtension(Node extension, List<Fault> findings) {
        String url = String.valueOf(extension.valueOf("url"));
        if (!definitions.hasStructure(url)) {
            findings.add(new Fault(extension, Violation.ofUnknownExtension(extension.location(), url)));
        } else if (ImpliedProfile.SEX_AT_BIRTH.appliesTo(extension)) {
            checkSexAtBirth(extension.extensionValues("value"), findings);
        }
    }

    private static void checkMedicareNumber(Node identifier, List<Fault> findings) {
        String number = identifier.valueOf("value");
        if (number != null && !MEDICARE_NUMBER.matcher(number).matches()) {
            findings.add(new Fault(identifier, "A Medicare number has 10 or 11 digits"));
        }
    }

    /** The binding is extensible, so text alone or a code of the sender's own is allowed. */
    private void checkSexAtBirth(List<Node> concepts, List<Fault> findings) {
        for (Node concept : concepts) {
            for (Node coding : concept.children("coding")) {
                String system = coding.valueOf("system");
                String code = coding.valueOf("code");
                List<String> members = biologicalSexBySystem.get(system);
                if (members != null && !members.contains(code)) {
                    String message = "The code %s#%s is not a sex at birth (%s)";
                    findings.add(new Fault(coding, message.formatted(system, code, BIOLOGICAL_SEX)));
                }
            }
        }
    }

    /**
     * Recognises the Observation by its profile and not its code, since a laboratory may report the same question as an
     * ordinary result.
     */
    private static boolean isSexAtBirthObservation(Node resource) {
        for (Node profile : resource.profiles()) {
            if (String.valueOf(profile.value()).startsWith(Uris.AU_CORE + "au-core-sexassignedatbirth")) {
                return true;
            }
        }
        return false;
    }

    private static int countGenderQualifiers(Node resource) {
        int count = 0;
        for (Node entry : resource.extensions(Uris.RECORDED_SEX_OR_GENDER)) {
            for (Node qualifier : entry.extensionValues("genderElementQualifier")) {
                count += "true".equals(qualifier.value()) ? 1 : 0;
            }
        }
        return count;
    }
}
