package au.bowerbird.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import au.bowerbird.change.Uris;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageFolderTest {
    @TempDir
    Path folder;

    @Test
    void aPackagesProfileTakesThePlaceOfOurs() throws IOException {
        writePackage(
                "StructureDefinition-au-core-patient.json",
                """
                {"resourceType": "StructureDefinition", "url": "%sau-core-patient", "version": "9.0.0",
                 "name": "Stricter", "status": "active", "kind": "resource", "abstract": false, "type": "Patient",
                 "baseDefinition": "%sau-patient", "derivation": "constraint",
                 "differential": {"element": [{"id": "Patient.active", "path": "Patient.active", "min": 1}]}}
                """
                        .formatted(Uris.AU_CORE, Uris.AU_BASE));
        Validator validator = load(folder);

        assertThat(validator.check(Examples.patient(), null))
                .singleElement()
                .asString()
                .contains("Patient.active: minimum");
        assertThat(validator.check(Examples.patient().setActive(true).setGender(null), null))
                .isEmpty();
    }

    @Test
    void aMissingFolderIsNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> load(folder.resolve("typo")))
                .withMessage("The FHIR package folder %s is not an existing folder.", folder.resolve("typo"));
    }

    @Test
    void aFolderWithoutPackagesIsNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> load(folder))
                .withMessage("The FHIR package folder %s holds no .tgz package.", folder);
    }

    @Test
    void aBrokenPackageIsNamed() throws IOException {
        Path archive = Files.writeString(folder.resolve("core.tgz"), "<html>Not found</html>");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> load(folder))
                .withMessageStartingWith(archive + " is not a readable FHIR R4 package");
    }

    @Test
    void aPackageForAnotherFhirVersionIsNamed() throws IOException {
        writePackage("package.json", "{\"fhirVersions\": [\"5.0.0\"]}");

        assertThatIllegalArgumentException()
                .isThrownBy(() -> load(folder))
                .withMessageEndingWith("it is for FHIR 5.0.0.");
    }

    private static Validator load(Path folder) {
        return Validator.load(new Validator.Options(folder, true, 0));
    }

    private void writePackage(String name, String json) throws IOException {
        byte[] bytes = json.getBytes(StandardCharsets.UTF_8);
        try (var tar =
                new TarArchiveOutputStream(new GZIPOutputStream(Files.newOutputStream(folder.resolve("core.tgz"))))) {
            var entry = new TarArchiveEntry("package/" + name);
            entry.setSize(bytes.length);
            tar.putArchiveEntry(entry);
            tar.write(bytes);
            tar.closeArchiveEntry();
        }
    }
}
