package au.bowerbird.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.convert.Converted;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MappingsTest {
    @TempDir
    Path folder;

    @BeforeEach
    void copyTheShippedMappings() throws IOException {
        org.apache.commons.io.FileUtils.copyDirectory(Path.of("mappings").toFile(), folder.toFile());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            pid8: birth | 'birth' is not one of recorded, sex-at-birth, gender-identity
            pid-8: recorded | unknown key 'pid-8'
            time-zone: Sydney | 'Sydney' is not a time zone
            authority: B | 'authority' is given twice
            codes: {sex-at-birth: {X: other}} | 'other' is not one of female, male, intersex
            codes: {sex: {X: other}} | unknown key 'sex'
            code-sets: abs-1901 | 'abs-1901' is not one of abs-2016
            fields: {ZSG2: pronouns} | 'ZSG2' is not a field like ZSG-2
            identifier-systems: {H: hospital} | 'hospital' is not a URI
            resources: [Patient, Claim] | 'Claim' is not one of Patient
            hpio: 123 | '123' is not an HPI-O
            match: {application: pas, facility: WATTLE} | the source sample-pas matches the same sender
            ack: a: b | this is not YAML
            """)
    void aFaultIsNamedByFileLineAndCause(String line, String cause) throws IOException {
        Path file = Files.writeString(folder.resolve("sources/site.yaml"), "authority: A\n" + line + "\n");

        assertThatThrownBy(() -> Mappings.load(folder, null))
                .isInstanceOf(MappingException.class)
                .hasMessageStartingWith(file + ":2: " + cause);
    }

    @Test
    void theMostExactMatchWinsAndAnyOtherSenderIsASourceOfItsOwn() throws IOException {
        Files.writeString(folder.resolve("sources/hospital.yaml"), "match: {facility: WATTLE}");
        Mappings mappings = Mappings.load(folder, null);

        assertThat(mappings.forSender("PAS", "WATTLE").name()).isEqualTo("sample-pas");
        assertThat(mappings.forSender("LAB", "wattle").name()).isEqualTo("hospital");
        assertThat(mappings.forSender("LAB", "NORTH"))
                .returns("LAB@NORTH", Source::name)
                .returns(Pid8.RECORDED, Source::pid8)
                .returns(false, Source::pid8Declared);
    }

    @Test
    void theDefaultMeaningOfPid8YieldsToASourcesOwn() {
        Mappings mappings = Mappings.load(folder, Pid8.GENDER_IDENTITY);

        assertThat(mappings.forSender("PAS", "WATTLE").pid8()).isEqualTo(Pid8.SEX_AT_BIRTH);
        assertThat(mappings.forSender("LAB", "NORTH").pid8()).isEqualTo(Pid8.GENDER_IDENTITY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"X", "I", "A", "O", "N", "3"})
    void anAmbiguousLetterIsAnotherGenderButNoSexAtBirth(String code) {
        Source source = Mappings.load(folder, null).named(Mappings.DEFAULT);

        assertThat(source.table("administrative-sex").find(code).code()).isEqualTo("other");
        assertThat(source.table("sex-at-birth").find(code)).isNull();
    }

    @Test
    void everyValueOfEveryTableIsACodeThatTheValidatorAccepts() {
        Observation all =
                new Observation().setStatus(ObservationStatus.FINAL).setCode(new CodeableConcept().setText("codes"));
        for (CodeTable table :
                Mappings.load(folder, null).named(Mappings.DEFAULT).tables().values()) {
            table.valueNames().forEach(name -> all.addComponent()
                    .setCode(new CodeableConcept(table.find(name).coding())));
        }

        assertThat(all.getComponent()).hasSizeGreaterThan(100);
        assertThat(Converted.VALIDATOR.check(all, null)).isEmpty();
    }
}
