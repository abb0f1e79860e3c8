package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Uris;
import au.bowerbird.convert.Converted;
import au.bowerbird.validation.Validator.Counts;
import au.bowerbird.validation.Validator.Options;
import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.fast.FastPath;
import au.bowerbird.validation.tree.Node;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.hl7.fhir.r4.model.Narrative.NarrativeStatus;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FastPathTest {
    private static final String PATIENT_PROFILE = Uris.AU_CORE + "au-core-patient";

    @Test
    void ordinaryResourcesNeedNoAuthorityOnAnyThread() {
        Validator validator = Validator.load(new Options(null, true, 0));
        validator.warmUp();

        assertThat(IntStream.range(0, 200)
                        .parallel()
                        .mapToObj(i ->
                                validator.check(Examples.named(Examples.NAMES.get(i % Examples.NAMES.size())), null)))
                .allMatch(List::isEmpty);
        assertThat(validator.counts()).isEqualTo(new Counts(200, 0, 0, 0));
    }

    @Test
    void norDoesAnyResourceOfAnyProfileThatWeClaim() throws IOException {
        Converted converted = Converted.ofEveryProfile(Examples.AUTHORITY_ONLY);

        assertThat(converted.warnings()).isEmpty();
        assertThat(converted.resources())
                .hasSizeGreaterThan(30)
                .filteredOn(resource -> !Examples.USUAL.passesFast(Node.of(resource), new PriorVersion(null)))
                .map(Examples::json)
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\uFEFF", "\uFEFF\uFEFF", " \uFEFF"})
    void aStringThatIsOnlyAByteOrderMarkGetsTheAuthoritysVerdict(String text) {
        Patient patient = Examples.patient();
        patient.getNameFirstRep().addGiven(text);

        assertThat(Examples.USUAL.passesFast(Node.of(patient), new PriorVersion(null)))
                .isFalse();
    }

    @Test
    void anotherWritersAdditionsNeedNoAuthority() {
        Validator validator = Validator.load(new Options(null, true, 0));
        Patient before = withTheirAdditions();
        Patient after = withTheirAdditions();
        after.getNameFirstRep().addGiven("Kim");

        assertThat(validator.check(after, before)).isEmpty();
        assertThat(validator.counts()).isEqualTo(new Counts(1, 0, 0, 0));
    }

    @Test
    void aSettingSendsEverythingToTheAuthority() {
        Counts before = Examples.AUTHORITY_ONLY.counts();

        assertThat(Examples.AUTHORITY_ONLY.check(Examples.patient(), null)).isEmpty();
        assertThat(Examples.AUTHORITY_ONLY.counts().judged()).isEqualTo(before.judged() + 1);
        assertThat(Examples.AUTHORITY_ONLY.counts().fast()).isZero();
    }

    @Test
    void aDisagreementInTheSampleTurnsTheFastPathOff() {
        Validator validator = withLaxFastPath(2);
        Patient valid = Examples.patient().setCommunication(null);
        Patient invalid = Examples.patient().setCommunication(null).setGender(null);

        assertThat(validator.check(valid, null)).isEmpty();
        assertThat(validator.check(valid, null)).isEmpty();
        assertThat(validator.check(invalid, null)).as("outside the sample").isEmpty();
        assertThat(validator.fastPathDisagreed()).isFalse();

        assertThat(validator.check(invalid, null)).as("in the sample").isNotEmpty();
        assertThat(validator.fastPathDisagreed()).isTrue();
        assertThat(validator.check(invalid, null)).as("afterwards").isNotEmpty();
        assertThat(validator.counts()).isEqualTo(new Counts(4, 1, 2, 2));
    }

    private static Patient withTheirAdditions() {
        Patient patient = Examples.patient();
        patient.setId("Patient/17/_history/3");
        patient.getMeta().setVersionId("3").setSource("#request").addProfile("https://wattle.example/patient");
        patient.getText().setStatus(NarrativeStatus.GENERATED).setDivAsString("<div>Sam Nguyen</div>");
        patient.addExtension("https://wattle.example/ward", new StringType("3"));
        patient.getNameFirstRep().addExtension("https://wattle.example/sound", new StringType("win"));
        patient.addTelecom().setValue("no system");
        return patient;
    }

    /** The fault: the fast path takes the base Patient for AU Core's. */
    private static Validator withLaxFastPath(int recheckOneIn) {
        Definitions definitions = Definitions.builtIn();
        ObjectNode lax = ((ObjectNode) definitions.structure(Definitions.FHIR + "Patient")).put("url", PATIENT_PROFILE);
        return new Validator(
                new Options(null, true, recheckOneIn),
                new ExtraRules(definitions, definitions.valueSet(ExtraRules.BIOLOGICAL_SEX)),
                () -> new FastPath(definitions.with(List.of(lax))),
                () -> new FullValidation(definitions));
    }
}
