package au.bowerbird.fhir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import au.bowerbird.change.Elements;
import au.bowerbird.convert.Converted;
import ca.uhn.fhir.context.FhirContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Age;
import org.hl7.fhir.r4.model.Base64BinaryType;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CanonicalType;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.InstantType;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.MarkdownType;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.SimpleQuantity;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** HAPI's encoder is the standard, since the ledger compares values by the text that an earlier release stored. */
class PlainJsonTest {
    private static final FhirContext FHIR = FhirContext.forR4Cached();

    @Test
    void writesEveryProfileAsHapiDoesWithoutItsHelp() throws IOException {
        List<Resource> resources = Converted.ofEveryProfile(Converted.VALIDATOR).resources();

        assertThat(resources).hasSizeGreaterThan(20).allSatisfy(resource -> assertThat(PlainJson.of(resource, () -> {
                    throw new AssertionError("left to HAPI: " + resource.fhirType());
                }))
                .isEqualTo(byHapi(resource)));
    }

    static Stream<Consumer<Patient>> oddities() {
        return Stream.of(
                patient -> patient.addName().setFamily("\"O\\Neil\"\n\t\u0001\u007f é 𠮷 </ \u2028"),
                patient -> patient.addName().addGiven(" ").addGiven("Jo").addGiven(""),
                patient -> patient.addName().addGiven("A").addGivenElement().addExtension("urn:x", new StringType("b")),
                patient -> patient.addName().setFamily("A").getFamilyElement().setId("id"),
                patient -> patient.addName().setId("only-an-id"),
                patient -> patient.addName().getPeriod().getStartElement(),
                patient -> patient.getBirthDateElement().addExtension("urn:x", new CodeType("unknown")),
                patient -> patient.getBirthDateElement().setId("id").addExtension("urn:x", new CodeType("unknown")),
                patient -> patient.getBirthDateElement().addExtension(new Extension()),
                patient -> patient.setDeceased(Elements.unknown(new DateTimeType())),
                patient -> patient.setMultipleBirth(new IntegerType("02")),
                patient -> patient.addExtension("urn:x", new DecimalType("7.50")),
                patient -> patient.addExtension("urn:x", new DecimalType("1E+3")),
                patient -> patient.addExtension("urn:x", new DecimalType("+007.5")),
                patient -> patient.addExtension("urn:x", new Base64BinaryType(new byte[] {1, 2, 3})),
                patient -> patient.addExtension("urn:x", new SimpleQuantity().setValue(1)),
                patient -> patient.addExtension("urn:x", new Age().setValue(1)),
                patient -> patient.addExtension("urn:x", new CanonicalType("http://example.org/a")),
                patient -> patient.addExtension("urn:x", new MarkdownType("*a*")),
                patient -> patient.addExtension("urn:x", new IdType("Patient/1")),
                patient -> patient.addExtension("urn:x", new CodeableConcept()),
                patient -> patient.addExtension().setUrl("urn:x").addExtension().setUrl("empty"),
                patient -> patient.addModifierExtension().setUrl("urn:x").setValue(new BooleanType(true)),
                patient -> patient.addLink().setOther(new Reference("Patient/1/_history/2")),
                patient -> patient.addLink().setOther(new Reference(new Patient().setActive(true))),
                patient -> patient.addContained(new Patient().setActive(true).setId("a")),
                patient -> patient.getText().setDivAsString("<div xmlns=\"http://www.w3.org/1999/xhtml\">a</div>"),
                patient -> patient.getMeta().setVersionId("2").addTag("urn:x", "a", null),
                patient -> patient.getMeta()
                        .addProfile("urn:b")
                        .addProfile("urn:a")
                        .addProfile("urn:b"),
                patient -> patient.getMeta().setLastUpdatedElement(new InstantType("2026-01-01T00:00:00Z")),
                patient -> patient.setId("http://example.org/fhir/Patient/1/_history/2"),
                patient -> patient.setId("urn:uuid:53fefa32-fcbb-4ff8-8a92-55ee120877b7"),
                patient -> patient.setId("Patient/1"));
    }

    @ParameterizedTest
    @MethodSource("oddities")
    void writesAnOddResourceAsHapiDoes(Consumer<Patient> oddity) {
        Patient one = new Patient().setActive(true);
        Patient other = new Patient().setActive(true);
        oddity.accept(one);
        oddity.accept(other);

        // HAPI gives a contained resource a random id.
        assertThat(PlainJson.of(one).replaceAll("[0-9a-f-]{36}", ""))
                .isEqualTo(byHapi(other).replaceAll("[0-9a-f-]{36}", ""));
    }

    @Test
    void writesTheGuidesExamplesAsHapiDoes() throws IOException {
        Path examples = Path.of("../shared/definitions/examples");
        assumeTrue(Files.isDirectory(examples));

        try (Stream<Path> files = Files.walk(examples)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".json")).toList()) {
                if (FHIR.newJsonParser().parseResource(Files.readString(file)) instanceof DomainResource example) {
                    assertThat(PlainJson.of(example.setText(null)))
                            .as(file.toString())
                            .isEqualTo(byHapi(example));
                }
            }
        }
    }

    private static String byHapi(Resource resource) {
        return FHIR.newJsonParser().encodeResourceToString(resource);
    }
}
