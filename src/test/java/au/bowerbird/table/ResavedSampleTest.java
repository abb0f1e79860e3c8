package au.bowerbird.table;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import au.bowerbird.convert.Converted;
import au.bowerbird.source.Mappings;
import au.bowerbird.unpacking.Archives;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.lang3.StringUtils;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The sample extract, saved as people and programs really save it, gives the same resources. */
class ResavedSampleTest {
    static final Path SAMPLE = Path.of("samples/patient-index.csv");
    static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), null);

    static List<Named<byte[]>> forms() throws IOException {
        String text = Files.readString(SAMPLE);
        String header = text.substring(0, text.indexOf('\n') + 1);
        String rows = text.substring(header.length());
        return List.of(
                form("byte-order mark", "\uFEFF" + text),
                named("UTF-16", joined("\t", cell -> cell).getBytes(UTF_16)),
                named("UTF-16 with no mark", text.getBytes(UTF_16LE)),
                named("Windows-1252", text.getBytes(Charset.forName("windows-1252"))),
                form("separate accents", Normalizer.normalize(text, Normalizer.Form.NFD)),
                form("Windows line ends", text.replace("\n", "\r\n") + "\u001A"),
                form("Mac line ends, and none at the end", text.strip().replace("\n", "\r")),
                form("semicolons and Excel's hint", "sep=;\n" + joined(";", cell -> cell)),
                form("padded bars", joined(" | ", cell -> cell)),
                form("every cell quoted, after a space", joined(", ", cell -> '"' + cell + '"')),
                form("a database's NULL", joined("\t", cell -> cell.isEmpty() ? "NULL" : cell)),
                form("numbers kept as text", joined(";", cell -> cell.matches("\\d+") ? "=\"" + cell + '"' : cell)),
                form("no-break spaces", text.replace(' ', '\u00A0')),
                form(
                        "title rows and empty rows",
                        "Patient index, \"March\"\nMRN:,all\n,,,\n" + text.replace("\n", "\n\n , \n")),
                form(
                        "headers in capitals",
                        header.toUpperCase(Locale.ROOT).replace(" ", "_").replace(",", " , ") + rows),
                form("a header that wraps", header.replace("Sex at Birth", "\"Sex at\nBirth\"") + rows),
                form("a header on each page", header + rows.replace("\n", "\n" + header)),
                form("a separator after each row", header + rows.replace("\n", ",\n")),
                form(
                        "sqlcmd's rule and count",
                        header + header.replaceAll("[^,\n]", "-") + rows + "\n(4 rows affected)\n"),
                form("a database's dates", text.replaceAll("(\\d\\d)/(\\d\\d)/(\\d{4})", "$3-$2-$1 00:00:00.000")),
                form("fixed width", fixedWidth(false)),
                form("fixed width, with a rule", fixedWidth(true)),
                form(
                        "a web page",
                        "<!DOCTYPE html><html><body><h1>Index</h1><table><tr><td><table>"
                                + joined("", cell -> "<TD class=x>\n " + cell.replace("'", "&#39;") + "&nbsp;")
                                        .replaceAll("(?m)^<TD", "<TR><TD")
                                + "</table></td></tr></table></body></html>"),
                named("an .xls workbook", oldWorkbook()),
                named("gzip", Archives.gzip(text.getBytes(UTF_8))),
                named(
                        "a ZIP archive, from a Mac",
                        Archives.zip("__MACOSX/._a.csv", new byte[] {0, 5}, "a.csv", text.getBytes(UTF_8))),
                named("a workbook in a ZIP archive", Archives.zip("a.xls", oldWorkbook())));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void givesTheSameResources(byte[] saved, @TempDir Path folder) throws IOException {
        Converted converted = Converted.of(MAPPINGS, Files.write(folder.resolve("extract"), saved));

        assertThat(converted.refusals()).isEmpty();
        assertThat(converted.warnings()).isEmpty();
        assertThat(converted.json())
                .hasSize(8)
                .isEqualTo(Converted.of(MAPPINGS, SAMPLE).json());
    }

    private static Named<byte[]> form(String name, String text) {
        return named(name, text.getBytes(UTF_8));
    }

    private static String fixedWidth(boolean isRuled) throws IOException {
        String text = joined("", cell -> StringUtils.rightPad(cell, 42));
        int end = text.indexOf('\n') + 1;
        return text.substring(0, end)
                + (isRuled ? ("-".repeat(41) + " ").repeat(end / 42) + "\n" : "")
                + text.substring(end);
    }

    private static byte[] oldWorkbook() throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (var book = new HSSFWorkbook();
                CSVParser parser = CSVParser.parse(SAMPLE, UTF_8, CSVFormat.RFC4180)) {
            book.createSheet("Notes").createRow(0).createCell(0).setCellValue("Read me first");
            var sheet = book.createSheet("Patients");
            var date = book.createCellStyle();
            date.setDataFormat((short) 14);
            for (var record : parser) {
                var row = sheet.createRow((int) record.getRecordNumber());
                for (int i = 0; i < record.size(); i++) {
                    var cell = row.createCell(i);
                    String value = record.get(i);
                    if (value.matches("\\d\\d/\\d\\d/\\d{4}")) {
                        cell.setCellValue(LocalDate.parse(value, DateTimeFormatter.ofPattern("dd/MM/uuuu")));
                        cell.setCellStyle(date);
                    } else if (value.matches("[1-9]\\d{0,11}")) {
                        cell.setCellValue(Double.parseDouble(value));
                    } else {
                        cell.setCellValue(value);
                    }
                }
            }
            book.write(bytes);
        }
        return bytes.toByteArray();
    }

    private static String joined(String separator, UnaryOperator<String> cell) throws IOException {
        try (CSVParser parser = CSVParser.parse(SAMPLE, UTF_8, CSVFormat.RFC4180)) {
            return parser.stream()
                    .map(row -> row.stream().map(cell).collect(Collectors.joining(separator, "", "\n")))
                    .collect(Collectors.joining());
        }
    }
}
