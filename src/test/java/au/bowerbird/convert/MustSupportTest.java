package au.bowerbird.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import au.bowerbird.change.Uris;
import au.bowerbird.validation.definitions.Definitions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CanonicalType;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Claiming a profile obliges us to fill each Must Support element whose value a message gives. No validator checks that.
 * src/test/resources/cases/must-support.hl7 gives them all.
 */
class MustSupportTest {
    private static final Path OFFICIAL = Path.of("../shared/definitions/packages/hl7.fhir.au.core-2.0.0.tgz");
    private static final String VITAL_SIGN = "status category code subject effective";
    private static final String MEASURE = VITAL_SIGN + " value value.value value.unit value.system value.code";
    private static final String RESULT = "status category code subject effective performer value dataAbsentReason";

    /** By profile, the paths of its Must Support elements. A slice is known by its name. */
    private static final Map<String, String> FILLED = Map.ofEntries(
            Map.entry(
                    "patient",
                    "extension:indigenousStatus extension:genderIdentity extension:individualPronouns identifier identifier:ihi"
                            + " identifier:medicare identifier:dva name name.use name.family name.given telecom telecom.system telecom.value"
                            + " telecom.use gender birthDate address communication communication.language communication.preferred"),
            Map.entry("relatedperson", "patient relationship name name.use name.family name.given telecom address"),
            Map.entry(
                    "encounter",
                    "status class serviceType subject participant participant.type participant.individual period reasonCode location location.location serviceProvider"),
            Map.entry("sexassignedatbirth", "status category code subject effective performer value"),
            Map.entry(
                    "diagnosticresult-path",
                    RESULT + " category:lab category:specificDiscipline interpretation specimen referenceRange"
                            + " referenceRange.low referenceRange.high referenceRange.type referenceRange.text"),
            Map.entry("diagnosticresult", RESULT + " bodySite"),
            Map.entry("bodyweight", MEASURE),
            Map.entry("bodyheight", MEASURE),
            Map.entry("bodytemp", MEASURE),
            Map.entry("heartrate", MEASURE),
            Map.entry("resprate", MEASURE),
            Map.entry("waistcircum", MEASURE),
            Map.entry("bloodpressure", VITAL_SIGN + " component component.code component.value"),
            Map.entry(
                    "allergyintolerance",
                    "clinicalStatus verificationStatus code patient onset note reaction reaction.manifestation reaction.severity"),
            Map.entry("condition", "verificationStatus category code subject onset note"),
            Map.entry("procedure", "status code subject encounter performed reasonCode"),
            Map.entry(
                    "medicationrequest",
                    "status intent medication subject encounter authoredOn requester reasonCode dosageInstruction dosageInstruction.text"),
            Map.entry("practitioner", "identifier identifier:hpii name name.family name.given"),
            Map.entry(
                    "practitionerrole",
                    "identifier identifier:medicareProvider practitioner organization code specialty telecom telecom.system telecom.value"),
            Map.entry(
                    "organization",
                    "identifier identifier:hpio identifier:abn type name telecom telecom.system telecom.value address"),
            Map.entry("location", "name type physicalType managingOrganization"));

    /** Those that no field which we read can give, and those for which AU Core takes another element in their place. */
    private static final Map<String, String> NOT_CARRIED = Map.of(
            "patient",
            "name.text",
            "relatedperson",
            "name.text",
            "encounter",
            "reasonReference",
            "diagnosticresult-path",
            "hasMember component component.code component.value component.dataAbsentReason",
            "diagnosticresult",
            "hasMember component component.code component.value component.dataAbsentReason",
            "condition",
            "clinicalStatus severity abatement",
            "procedure",
            "reasonReference",
            "medicationrequest",
            "reasonReference",
            "location",
            "address");

    private static final Map<String, String> SLICES = Map.ofEntries(
            Map.entry("indigenousStatus", "url.endsWith('/indigenous-status')"),
            Map.entry("genderIdentity", "url.endsWith('/individual-genderIdentity')"),
            Map.entry("individualPronouns", "url.endsWith('/individual-pronouns')"),
            Map.entry("ihi", "system.endsWith('/hi/ihi/1.0')"),
            Map.entry("medicare", "system.endsWith('/medicare-number')"),
            Map.entry("dva", "system.endsWith('/dva')"),
            Map.entry("hpii", "system.endsWith('/hi/hpii/1.0')"),
            Map.entry("hpio", "system.endsWith('/hi/hpio/1.0')"),
            Map.entry("abn", "system.endsWith('/id/abn')"),
            Map.entry("medicareProvider", "system.endsWith('/medicare-provider-number')"),
            Map.entry("lab", "coding.code = 'laboratory'"),
            Map.entry("specificDiscipline", "coding.system.endsWith('/v2-0074')"));

    private static List<Resource> resources;

    @BeforeAll
    static void convert() throws IOException {
        Converted converted = Converted.ofEveryProfile(Converted.VALIDATOR);
        assertThat(converted.refusals()).isEmpty();
        assertThat(converted.warnings()).isEmpty();
        resources = converted.resources();
    }

    static Stream<String> profiles() {
        return FILLED.keySet().stream().sorted();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void everyElementThatAMessageGivesIsFilled(String profile) {
        List<Resource> claiming = resources.stream()
                .filter(resource -> resource.getMeta().hasProfile(Uris.AU_CORE + "au-core-" + profile))
                .toList();

        assertThat(FILLED.get(profile).split(" "))
                .filteredOn(path -> Converted.select(claiming, fhirPathOf(path)).isEmpty())
                .isEmpty();
    }

    @Test
    void noOtherProfileOfAuCoreIsClaimedOrBuiltIn() throws IOException {
        assertThat(resources.stream()
                        .flatMap(resource -> resource.getMeta().getProfile().stream())
                        .map(CanonicalType::getValue)
                        .filter(url -> url.startsWith(Uris.AU_CORE))
                        .map(url -> StringUtils.substringAfter(url, "/au-core-"))
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(FILLED.keySet());
        try (Stream<Path> files = Files.list(Path.of("src/main/definitions"))) {
            assertThat(files.map(file -> StringUtils.substringBetween(file.toString(), "-au-core-", ".json"))
                            .filter(name -> name != null && !name.startsWith("rsg-")))
                    .containsExactlyInAnyOrderElementsOf(FILLED.keySet());
        }
    }

    @Test
    void theListsHaveEveryElementThatTheOfficialProfilesMark(@TempDir Path folder) throws IOException {
        assumeTrue(Files.exists(OFFICIAL));
        Files.copy(OFFICIAL, folder.resolve("core.tgz"));
        Definitions official = Definitions.builtIn().withPackagesIn(folder);

        // The sex at birth is no longer in the package, and a vital sign's other elements are R4's.
        for (String profile : profiles()
                .filter(name -> !FILLED.get(name).startsWith(VITAL_SIGN + " value value.")
                        && !name.matches("sexassignedatbirth|bloodpressure"))
                .toList()) {
            assertThat(official.structure(Uris.AU_CORE + "au-core-" + profile)
                            .path("snapshot")
                            .path("element")
                            .valueStream()
                            .filter(element -> element.path("mustSupport").asBoolean())
                            .map(element -> StringUtils.substringAfter(
                                            element.path("id").asText(), ".")
                                    .replaceAll("\\[x](:.*)?", ""))
                            .distinct())
                    .as(profile)
                    .containsExactlyInAnyOrder(
                            (FILLED.get(profile) + " " + NOT_CARRIED.getOrDefault(profile, "")).split(" "));
        }
    }

    /** A reason for absence fills nothing. */
    private static String fhirPathOf(String path) {
        String[] sliced = path.split(":", -1);
        return (sliced.length == 1 ? path : sliced[0] + ".where(" + SLICES.get(sliced[1]) + ")") + ".where(extension('"
                + Uris.ABSENT + "').empty())";
    }
}
