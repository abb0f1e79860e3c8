package au.bowerbird.inspection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import au.bowerbird.convert.Converted;
import au.bowerbird.files.Site;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InspectionTest {
    private static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), null);
    private static final String EXTRACT =
            """
            Patient index
            Hosp Key,Pt_Surnm,DOB,Sex,Master,Ward's: #2
            501,Hale,12/25/1980,1,,4W
            502,Vole,03/04/1981,2,,4W
            503,Vole,03/04/1981,X,502,4W
            """;

    @TempDir
    Path folder;

    @Test
    void itSaysWhatEachColumnAndValueWouldBecome() throws IOException {
        var report = inspect(file(EXTRACT)).report();

        assertThat(report)
                .contains("separated by ',', with its header in row 2")
                .containsPattern("DOB +3 +birth-date: Patient.birthDate")
                .containsPattern("Ward's: #2 +3 +left out")
                .containsPattern("'2' +x 1 +Patient.gender: female")
                .doesNotContain("Hale", "Vole", "1980");
    }

    @Test
    void aDraftAssumesNoMeaningUntilItsQuestionsAreAnswered() throws IOException {
        Path file = file(EXTRACT);
        String draft = inspect(file).asSourceFile();

        assertThat(draft).contains("What does 'Sex' mean", "Is 1 male?");
        assertThat(convert(file, draft).refusals()).singleElement().asString().contains("no column identifies");

        var converted = convert(file, answered(draft, "Hosp Key", "Pt_Surnm"));
        assertThat(converted.refusals()).isEmpty();
        assertThat(values(converted, "Patient.birthDate")).containsExactly("1980-12-25", "1981-03-04", "1981-03-04");
        assertThat(values(converted, "Observation.id")).isEmpty();
    }

    @Test
    void aTableWithNoHeaderIsShownByColumnNumbers() throws IOException {
        var inspection = inspect(file("501,Hale,25/12/1980\n502,Vole,26/12/1980\n"));

        assertThat(inspection.asSourceFile())
                .contains("column 2", "# header: [Unused, Unused, Unused]")
                .doesNotContain("Hale");
    }

    @Test
    void aSendersFieldsAndOwnCodesAreListed() throws IOException {
        Path file = file(
                """
                MSH|^~\\&|IPM|KOOKA: East|||20260302090000+1100||ADT^A04|1|P|2.4
                PID|1||7001^^^KOOKA^MR||Hale^Theo||19800303|I|||||||||Buddhist
                OBX|1|ST|GID^Gender identity^L||Man||||||F
                ZSG|1|they/them|Hale
                """);
        var inspection = inspect(file);

        assertThat(inspection.report())
                .containsPattern("PID-7 +Patient.birthDate")
                .containsPattern("PID-17 +left out")
                .containsPattern("'I' +x 1 +Patient.gender: other")
                .doesNotContain("Hale");
        String source = answered(inspection.asSourceFile(), "GID", "ZSG-2")
                .replace("GID: recorded-sex-or-gender", "GID: gender-identity")
                .replace("ZSG-2: recorded-sex-or-gender", "ZSG-2: pronouns");
        assertThat(Converted.of(mappings(source), file).json().get(0)).contains("446151000124109", "LA29520-6");
    }

    @Test
    void aKindThatIsNotReadIsNamed() throws IOException {
        var inspection = inspect(file("%PDF-1.7"));

        assertThat(inspection.isReadable()).isFalse();
        assertThat(inspection.report()).contains("PDF");
    }

    /** The counts are of each file's rows, less its alias and merged ones. In the last, four have no key, and one has another's IHI. */
    @ParameterizedTest
    @CsvSource({
        "au-mcdonell-mkhealth/master.csv, race, 200, 0",
        "au-mcdonell-mkhealth/secondary.csv, Alias race, 194, 0",
        "synthea/patients.csv, Id, 27, 0",
        "simplereport/test-results-upload-all-fields.csv, pid8, 2, 0",
        "au-fhir-test-data/AU_Core_Sample_Data_-_Patient.csv, id, 77, 5"
    })
    void aPublicExtractNeedsFewAnswers(String name, String answers, int patients, int refused) throws IOException {
        Path file = Path.of("../shared/corpus/csv", name);
        assumeTrue(Files.exists(file));

        var converted = convert(file, answered(inspect(file).asSourceFile(), answers.split(" ", -1)));

        assertThat(converted.refusals()).hasSize(refused);
        assertThat(values(converted, "Patient.id")).hasSize(patients);
    }

    private static String answered(String draft, String... keys) {
        String edited = draft;
        for (String key : keys) {
            assertThat(draft).contains("# " + key + ": ");
            edited = edited.replace("# " + key + ": ", key + ": ");
        }
        return edited;
    }

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("input"), text);
    }

    private static Inspection inspect(Path file) throws IOException {
        return Inspection.of(file, MAPPINGS, MAPPINGS.named(Mappings.DEFAULT));
    }

    private Mappings mappings(String source) throws IOException {
        return Mappings.load(
                Site.mappings(Files.createTempDirectory(folder, "site").resolve("mappings"), Map.of("site", source)),
                null);
    }

    private Converted convert(Path file, String source) throws IOException {
        return Converted.of(mappings(source), file, "site");
    }

    private static List<String> values(Converted converted, String path) {
        return Converted.select(converted.resources(), path).stream()
                .map(Converted::show)
                .toList();
    }
}
