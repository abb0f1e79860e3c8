package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Uris;
import java.util.List;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.StringType;
import org.junit.jupiter.api.Test;

/** What another writer left on the server does not block our update, and does not hide our own errors. */
class OtherWritersTest {
    private static final String THEIR_URL = "https://wattle.example/fhir/ward";

    @Test
    void theirUnknownExtensionAndProfileAreAllowed() {
        assertThat(update(
                        patient -> patient.addExtension(theirs()).getMeta().addProfile(THEIR_URL),
                        OtherWritersTest::rename))
                .isEmpty();
    }

    @Test
    void theirProfileIsAllowedWhenWeWithdrawOurs() {
        assertThat(update(
                        patient -> patient.getMeta().addProfile(THEIR_URL),
                        patient -> patient.getMeta().getProfile().remove(0)))
                .isEmpty();
    }

    @Test
    void theirExtensionIsAllowedInsideAnElementThatWeChange() {
        assertThat(update(patient -> patient.getNameFirstRep().addExtension(theirs()), OtherWritersTest::rename))
                .isEmpty();
    }

    @Test
    void theirInvalidElementIsAllowedThoughWeMoveIt() {
        assertThat(update(patient -> patient.addTelecom().setValue("no system"), patient -> patient.getTelecom()
                        .remove(0)))
                .isEmpty();
    }

    @Test
    void theirInvalidPartIsAllowedInsideAnElementThatWeChange() {
        assertThat(update(
                        patient -> patient.getAddressFirstRep().setPostalCode("12"),
                        patient -> patient.getAddressFirstRep().setCity("Orange")))
                .isEmpty();
    }

    @Test
    void theirSecondIhiIsAllowedThoughOnlyOurProfileForbidsIt() {
        assertThat(update(
                        patient -> patient.addIdentifier(
                                        patient.getIdentifier().get(1).copy())
                                .setMeta(null),
                        patient -> patient.getMeta().addProfile(Uris.AU_CORE + "au-core-patient")))
                .isEmpty();
    }

    @Test
    void weMayNotAddTheirExtensionOurselves() {
        assertThat(update(
                        patient -> patient.addExtension(theirs()),
                        patient -> patient.addExtension(THEIR_URL, new StringType("4"))))
                .extracting(Violation::location)
                .containsExactly("Patient.extension[6]");
    }

    @Test
    void weMayNotRepeatTheirMistake() {
        assertThat(update(patient -> patient.addTelecom().setValue("theirs"), patient -> patient.addTelecom()
                        .setValue("ours")))
                .extracting(Violation::location)
                .containsExactly("Patient.telecom[3]");
    }

    @Test
    void weMayNotReplaceTheirBadValueWithAnother() {
        assertThat(update(
                        patient -> patient.getAddressFirstRep().setPostalCode("12"),
                        patient -> patient.getAddressFirstRep().setPostalCode("13")))
                .extracting(Violation::location)
                .containsExactly("Patient.address[0].postalCode");
    }

    @Test
    void weMayNotMakeTheirElementInvalid() {
        assertThat(update(
                        patient -> patient.getAddressFirstRep().setCountry("US").setPostalCode("94110"),
                        patient -> patient.getAddressFirstRep().setCountry("AU")))
                .extracting(Violation::location)
                .containsExactly("Patient.address[0].postalCode");
    }

    @Test
    void weMayNotReuseAnIdOfTheirs() {
        assertThat(update(patient -> patient.getTelecomFirstRep().setId("home"), patient -> patient.getNameFirstRep()
                        .setId("home")))
                .isNotEmpty();
    }

    @Test
    void weMayNotRemoveWhatIsMandatory() {
        assertThat(update(patient -> patient.addExtension(theirs()), patient -> patient.setGender(null)))
                .hasSize(1);
    }

    private static void rename(Patient patient) {
        patient.getNameFirstRep().addGiven("Kim");
    }

    private static Extension theirs() {
        return new Extension(THEIR_URL, new StringType("3"));
    }

    private static List<Violation> update(Consumer<Patient> theirChange, Consumer<Patient> ourChange) {
        Patient before = Examples.patient();
        theirChange.accept(before);
        Patient after = Examples.patient();
        theirChange.andThen(ourChange).accept(after);
        List<Violation> violations = Examples.USUAL.check(after, before);
        assertThat(violations).isEqualTo(Examples.AUTHORITY_ONLY.check(after, before));
        return violations;
    }
}
