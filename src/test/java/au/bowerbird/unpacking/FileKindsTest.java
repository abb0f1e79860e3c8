package au.bowerbird.unpacking;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import au.bowerbird.convert.Converted;
import au.bowerbird.files.Site;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FileKindsTest {
    private static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), null);
    private static final byte[] TABLE = bytes("UR,Surname\n501,Hale\n");

    @TempDir
    Path folder;

    static List<Arguments> unread() throws IOException {
        byte[] gzip = Archives.gzip(TABLE);
        byte[] locked = Archives.zip("a.csv", TABLE);
        locked[new String(locked, ISO_8859_1).indexOf("PK\1\2") + 8] |= 1; // APPNOTE 4.4.4, bit 0
        byte[] flipped = Archives.zip("a.csv", TABLE);
        flipped[new String(flipped, ISO_8859_1).indexOf("PK\1\2") + 16] ^= 1; // its CRC-32
        return List.of(
                arguments("PDF", bytes("%PDF-1.7\n")),
                arguments("RTF", bytes("{\\rtf1 UR,Surname}")),
                arguments("7-Zip", bytes("7z\u00BC\u00AF'\u001C")),
                arguments("PGP", bytes("-----BEGIN PGP MESSAGE-----\n")),
                arguments("FHIR JSON", bytes("{\n \"resourceType\": \"Patient\"}")),
                arguments("JSON", bytes("[{\"UR\": 501, \"Surname\": \"Hale\"}]")),
                arguments("CDA", bytes("<ClinicalDocument xmlns='urn:hl7-org:v3'></ClinicalDocument>")),
                arguments(
                        "Excel 2003 XML",
                        bytes(
                                "<?xml version='1.0'?><?mso-application progid='Excel.Sheet'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'/>")),
                arguments(
                        "Mirth",
                        bytes(
                                "<message><connectorMessages><content>MSH|^~\\&amp;|A</content></connectorMessages></message>")),
                arguments("HTML page with no table", bytes("<html><body>Please sign in</body></html>")),
                arguments("OpenDocument", Archives.zip("mimetype", TABLE, "content.xml", TABLE)),
                arguments(".xlsb", Archives.zip("[Content_Types].xml", TABLE, "xl/workbook.bin", TABLE)),
                arguments("Word", Archives.zip("[Content_Types].xml", TABLE, "word/document.xml", TABLE)),
                arguments("holds no file", Archives.zip()),
                arguments("with a password", locked),
                arguments("ZIP archive that is damaged", flipped),
                arguments("gzip file that is damaged or cut short", Arrays.copyOf(gzip, gzip.length - 5)),
                arguments("nested", Archives.gzip(Archives.gzip(Archives.gzip(gzip)))));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("unread")
    void whatIsNotReadIsRefusedByItsName(String name, byte[] content) throws IOException {
        var converted = convert(MAPPINGS, content);

        assertThat(converted.refusals())
                .singleElement()
                .asString()
                .startsWith("1: refused: file: ")
                .contains(name);
        assertThat(converted.json()).isEmpty();
    }

    @Test
    void anArchivesFilesAreReadInOrderAndABadOneStopsNoOther() throws IOException {
        var converted = convert(
                MAPPINGS,
                Archives.zip(
                        "day10.csv", bytes("UR,Surname\n501,Later\n"),
                        "../notes.pdf", bytes("%PDF-1.7"),
                        "day9.csv.gz", Archives.gzip(bytes("Surname;UR\nEarlier;501\n"))));

        assertThat(Converted.select(converted.resources(), "Patient.name.first().family"))
                .map(Converted::show)
                .containsExactly("Later");
        assertThat(converted.refusals()).singleElement().asString().contains("PDF");
    }

    @Test
    void theSizeLimitHoldsForAllThatAnArchiveUnpacksTo() throws IOException {
        var mappings = Mappings.load(
                Site.mappings(folder.resolve("mappings"), Map.of("default", "files: {size-limit: 20KB}")), null);
        byte[] table = bytes("UR,Surname\n" + "501,Hale\n".repeat(1500));

        var converted = convert(mappings, Archives.zip("a.csv", table, "b.csv", table));

        assertThat(converted.refusals()).singleElement().asString().contains("unpacks to more than 20 KB");
        assertThat(converted.json()).isEmpty();
    }

    @Test
    void nothingUnpackedIsLeftBehind() throws IOException {
        Path scratch = Files.createDirectory(folder.resolve("scratch"));

        try (var unpacked = Unpacked.open(Files.write(folder.resolve("a"), Archives.gzip(TABLE)), scratch, 1000)) {
            assertThat(unpacked.members().get(0).file()).startsWith(scratch).hasBinaryContent(TABLE);
        }

        assertThat(scratch).isEmptyDirectory();
    }

    private Converted convert(Mappings mappings, byte[] content) throws IOException {
        return Converted.of(mappings, Files.write(folder.resolve("input"), content));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }
}
