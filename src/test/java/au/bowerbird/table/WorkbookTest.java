package au.bowerbird.table;

import static au.bowerbird.table.ResavedSampleTest.MAPPINGS;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.convert.Converted;
import au.bowerbird.files.Site;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
    @TempDir
    Path folder;

    @Test
    void cellsAreReadAsTheSpreadsheetShowsThem() throws IOException {
        Converted converted = Converted.of(MAPPINGS, workbook(book -> {
            book.newWorksheet("Notes").value(0, 0, "Read me first");
            Worksheet sheet = book.newWorksheet("Patients");
            sheet.value(0, 0, "Patient index");
            row(sheet, 2, "MRN", "Surname", "DOB", "Sex", "Mobile", "IHI", "Pronouns");
            row(sheet, 3, 52001, "Hale", LocalDate.of(1980, 4, 3), 2, 491570156, 8003608166690503L);
            sheet.style(3, 0).format("0000000").set();
            sheet.style(3, 2).format("mm/dd/yy").set();
            sheet.style(3, 4).format("0000\\ 000\\ 000").set();
        }));

        assertThat(converted.warnings()).singleElement().asString().contains("2 as female");
        assertThat(values(converted, "Patient.identifier.value"))
                .containsExactlyInAnyOrder("0052001", "8003608166690503");
        assertThat(values(converted, "Patient.birthDate | Patient.gender | Patient.telecom.value"))
                .containsExactly("1980-04-03", "female", "0491 570 156");
    }

    @Test
    void whatExcelRoundedOrLeftAsANumberIsNotUsed() throws IOException {
        Converted converted = Converted.of(MAPPINGS, workbook(book -> {
            Worksheet sheet = book.newWorksheet("Patients");
            row(sheet, 0, "MRN", "Surname", "DOB", "IHI");
            row(sheet, 1, 1234567890123450000L, "Long");
            row(sheet, 4, "A1", "Serial", 29314);
            row(sheet, 5, "A2", "Rounded", "1980-04-03", 8003608166690500L);
        }));

        assertThat(converted.refusals())
                .satisfiesExactly(
                        refusal -> assertThat(refusal)
                                .startsWith("2: refused: MRN")
                                .contains("rounded"),
                        refusal -> assertThat(refusal)
                                .startsWith("5: refused: DOB")
                                .contains("excel-serial"));
        assertThat(values(converted, "Patient.identifier.value")).containsExactly("A2");
    }

    @Test
    void ofSeveralSheetsOfPatientsTheSourceMustNameOne() throws IOException {
        Path file = workbook(book -> {
            for (String name : List.of("Current", "Former", "Hidden")) {
                Worksheet sheet = book.newWorksheet(name);
                row(sheet, 0, "MRN", "Surname");
                row(sheet, 1, "A1", name);
                sheet.setVisibilityState(name.equals("Hidden") ? VisibilityState.HIDDEN : VisibilityState.VISIBLE);
            }
        });

        assertThat(Converted.of(MAPPINGS, file).refusals())
                .singleElement()
                .asString()
                .contains("'Current', 'Former' all list patients", "table.sheet");
        assertThat(values(Converted.of(mappings("table: {sheet: former}"), file), "Patient.name.family"))
                .containsExactly("Former");
    }

    @Test
    void aSecondSheetThatGoesOnWithNoHeaderIsNotLost() throws IOException {
        Path file = workbook(book -> {
            var first = book.newWorksheet("Page 1");
            row(first, 0, "MRN", "Surname", "DOB");
            row(first, 1, "501", "Hale", "25/12/1980");
            row(book.newWorksheet("Page 2"), 0, "502", "Ng", "03/04/1975");
            row(book.newWorksheet("Codes"), 0, "1", "Male");
        });

        assertThat(Converted.of(MAPPINGS, file).refusals())
                .singleElement()
                .asString()
                .contains("'Page 1', 'Page 2' all list patients");
    }

    @Test
    void aWorkbookThatInflatesPastTheLimitIsRefused() throws IOException {
        Path file = workbook(book -> book.newWorksheet("Patients").value(0, 0, "a".repeat(30_000)));

        assertThat(Files.size(file)).isLessThan(20 << 10);
        assertThat(Converted.of(mappings("files: {size-limit: 20KB}"), file).refusals())
                .singleElement()
                .asString()
                .contains("inflates to more than 20 KB");
    }

    @Test
    void aCutWorkbookAndAnOldOneAreNamed() throws IOException {
        Path file = workbook(book -> row(book.newWorksheet("Patients"), 0, "MRN", "Surname"));
        Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 900));
        assertThat(Converted.of(MAPPINGS, file).refusals())
                .singleElement()
                .asString()
                .contains("damaged");

        Files.write(file, HexFormat.of().parseHex("d0cf11e0a1b11ae1"));
        assertThat(Converted.of(MAPPINGS, file).refusals())
                .singleElement()
                .asString()
                .contains(".xls workbook", "damaged");
    }

    @Test
    void mergedCellsSpanTheirRowsAndColumns() throws IOException {
        Path file = workbook(book -> {
            Worksheet sheet = book.newWorksheet("Patients");
            row(sheet, 0, "UR", "Name", "", "Next of kin", "Sex at Birth");
            row(sheet, 1, "", "Family", "Given", "Phone", "", "DOB");
            row(sheet, 2, "A1", "Hale", "Theo", "0491570156", "F", "1980-04-03");
            row(sheet, 3, "A2", "Ng", "Li", "", "", "1981-04-03");
            sheet.range(0, 0, 1, 0).merge();
            sheet.range(0, 1, 0, 2).merge();
            sheet.range(0, 4, 1, 4).merge();
            sheet.range(2, 4, 3, 4).merge();
        });
        Path page = Files.writeString(
                folder.resolve("page"),
                """
                <table><tr><th rowspan=2>UR<th colspan=2>Name<th>Next of kin<th rowspan=2>Sex at Birth<th>
                <tr><th>Family<th>Given<th>Phone<th>DOB
                <tr><td>A1<td>Hale<td>Theo<td>0491570156<td rowspan=2>F<td>1980-04-03
                <tr><td>A2<td>Ng<td>Li<td><td>1981-04-03</table>
                """);

        for (Path saved : List.of(file, page)) {
            Converted converted = Converted.of(MAPPINGS, saved);
            assertThat(values(converted, "Patient.name.given | Patient.birthDate | Patient.telecom.value"))
                    .containsExactlyInAnyOrder("Theo", "1980-04-03", "Li", "1981-04-03");
            assertThat(values(converted, "Observation.value.coding.code")).containsExactly("248152002", "248152002");
        }
    }

    private Mappings mappings(String defaultSource) {
        return Mappings.load(Site.mappings(folder.resolve("mappings"), Map.of("default", defaultSource)), null);
    }

    private Path workbook(Consumer<Workbook> fill) throws IOException {
        Path file = folder.resolve("book.xlsx");
        try (var out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", "1.0")) {
            fill.accept(book);
        }
        return file;
    }

    private static void row(Worksheet sheet, int row, Object... cells) {
        for (int column = 0; column < cells.length; column++) {
            if (cells[column] instanceof Number number) {
                sheet.value(row, column, number);
            } else if (cells[column] instanceof LocalDate date) {
                sheet.value(row, column, date);
            } else {
                sheet.value(row, column, (String) cells[column]);
            }
        }
    }

    private static List<String> values(Converted converted, String path) {
        return Converted.select(converted.resources(), path).stream()
                .map(Converted::show)
                .toList();
    }
}
