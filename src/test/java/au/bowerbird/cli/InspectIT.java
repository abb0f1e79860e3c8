package au.bowerbird.cli;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Launcher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectIT {
    @TempDir
    Path site;

    @Test
    void anOldWorkbookGoesFromNothingToItsPatientByTwoAnswers() throws IOException {
        var extract = workbook(List.of("Person Key", "Surname", "Sex"), List.of("501", "Hale", "F"));
        FileUtils.copyDirectory(
                Path.of("mappings").toFile(), site.resolve("mappings").toFile());
        var settings = Map.of("BOWERBIRD_MAPPINGS_DIR", site.resolve("mappings").toString());

        var inspected = Launcher.run(settings, "inspect", extract);
        Files.writeString(
                site.resolve("mappings/sources/ward.yaml"),
                inspected
                        .out()
                        .replace("# pid8: recorded", "pid8: sex-at-birth")
                        .replace("# Person Key:", "Person Key:"));
        var converted = Launcher.run(settings, "convert", "--source", "ward", extract);

        assertThat(inspected.exitCode()).isZero();
        assertThat(inspected.err()).isEmpty();
        assertThat(inspected.out()).startsWith("# The file is an .xls workbook").doesNotContain("Hale");
        assertThat(converted.err().strip()).isEqualTo("1 record converted, 0 refused, 0 warnings; 2 resources.");
        assertThat(converted.out()).contains("\"family\":\"Hale\"", "248152002");
    }

    @Test
    void aKindThatIsNotReadIsNamed() throws IOException {
        var file = Files.writeString(site.resolve("list.csv"), "%PDF-1.7\n");

        var inspected = Launcher.run(Map.of(), "inspect", file.toString());

        assertThat(inspected.exitCode()).isEqualTo(1);
        assertThat(inspected.out()).contains("a PDF document");
    }

    private String workbook(List<String> header, List<String> patient) throws IOException {
        var file = site.resolve("ward.xls");
        try (var book = new HSSFWorkbook()) {
            var sheet = book.createSheet();
            for (var cells : List.of(header, patient)) {
                var row = sheet.createRow(sheet.getPhysicalNumberOfRows());
                cells.forEach(
                        cell -> row.createCell(row.getPhysicalNumberOfCells()).setCellValue(cell));
            }
            book.write(file.toFile());
        }
        return file.toString();
    }
}
