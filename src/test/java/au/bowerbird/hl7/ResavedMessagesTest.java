package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import au.bowerbird.convert.Converted;
import au.bowerbird.source.Mappings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Messages that a log, a database or an editor has kept give the same resources. */
class ResavedMessagesTest {
    private static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), null);
    private static final List<String> MESSAGES = List.of(
            """
            MSH|^~\\&|IPM|KOOKA|||20260302090000+1100||ADT^A04|1|P|2.4
            PID|1||7001^^^KOOKA^MR||O'Neil^Zoë^^^^^L~O'Neil^"Zed"^^^^^N~O'Neil^MARY||19800303|F|||1 Wren \\T\\ Teal St^^Dubbo||0255501234
            OBX|1|ST|90778-2^^LN||they/them||||||F
            """,
            """
            MSH|^~\\&|IPM|KOOKA|||20260303090000+1100||ADT^A08|2|P|2.4
            PID|1||7001^^^KOOKA^MR||||||||||""
            """,
            """
            MSH|^~\\&|LAB|KOOKA|||20260304090000+1100||ORU^R01|3|P|2.4
            PID|1||7001^^^KOOKA^MR
            OBR|1||F1|T1^Test^L|||20260304||||||||||||||||||F
            OBX|1|ST|T1^Test^L||see C:\\E\\reports||||||F
            NTE|1||She said "stop", then left
            """);

    @TempDir
    Path folder;

    static List<Named<String>> forms() {
        return List.of(
                form(
                        "a log's lines",
                        text -> "2026-03-02 09:00:00,123 INFO received\n" + text + "2026-03-02 stored as 12\n\n"),
                form("headings", text -> "Message received\n----------\n" + text),
                form("a prefix on the first line", text -> "2026-03-02 09:00:00|INFO|in: " + text),
                form(
                        "a prefix on every line",
                        text -> text.replaceAll("(?m)^(?=.)", "Mar  2 09:00:00 engine hl7[31]: ")),
                form(
                        "a log with its ACKs",
                        text -> "[09:00:00] <- " + text
                                + "[09:00:01] -> MSH|^~\\&|B|B|||2026||ACK^A04|9|P|2.4\nMSA|AA|1\n"),
                form("quotes around", text -> '"' + text.strip() + "\"\n"),
                named(
                        "a database's CSV",
                        "id,received,body,state\n"
                                + each(text ->
                                        "7,2026-03-02," + StringEscapeUtils.escapeCsv(text.strip()) + ",done\n")),
                form("a spreadsheet's lines", text -> text.lines()
                        .map(StringEscapeUtils::escapeCsv)
                        .collect(Collectors.joining("\n", "", "\n"))),
                form("SQL", text -> "INSERT INTO m VALUES (7, '" + text.strip().replace("'", "''") + "');\n"),
                form(
                        "JSON lines",
                        text -> "{\"id\": 7, \"body\": \""
                                + StringEscapeUtils.escapeJson(text.replace('\n', '\r'))
                                        .replace("&", "\\u0026") + "\"}\n"),
                named(
                        "a JSON list on one line",
                        "[" + each(text -> '"' + StringEscapeUtils.escapeJson(text) + "\",") + "null]"),
                form("<CR> and a line end", text -> text.replace("\n", "<CR>\n")),
                form("a frame written out", text -> "<VT>" + text.replace("\n", "<CR>") + "<FS><CR>"),
                form("a caret and M", text -> text.replace("\n", "^M") + "\n"),
                form(
                        "a log's brackets",
                        text -> "INFO got [" + text.strip().replace("\n", "<CR>") + "] from 10.0.0.1\n"),
                form(
                        "a log's remarks",
                        text -> "INFO got " + text.strip().replace("\n", "<CR>") + " (212 bytes) peer=pas\n"),
                form("brackets over lines", text -> "INFO got [" + text.strip() + "] from 10.0.0.1\r\n"),
                form("a database's tabs", text -> "7\t" + text.strip() + "\tSENT\r\n"),
                form("a database's commas, with no quotes", text -> "7," + text.strip() + ",2026-03-02\r\n"),
                form("a count of rows", text -> " 7 | " + text.strip().replace("\n", "\\r") + "\n(1 row)\n"),
                form(
                        "a stack trace",
                        text -> "INFO 2026-03-02 got " + text
                                + "ERROR 2026-03-02 failed\njava.io.IOException: reset\n\tat a.B.c(B.java:1)\n"),
                form("a tag after every line", text -> text.replaceAll("(?m)^.+", "09:00:00 INFO $0 [conn=4]")),
                form("a spreadsheet's empty cells", text -> text.replace("\n", ",,\r\n")),
                form("a row for each segment", text -> text.lines()
                        .map(line -> "7,\"" + line.replace("\"", "\"\"") + "\",ok\n")
                        .collect(Collectors.joining())),
                named(
                        "v2 XML that calls itself UTF-16",
                        "<?xml version='1.0' encoding='utf-16'?><batch>" + each(ResavedMessagesTest::xml) + "</batch>"),
                form("backslash r", text -> text.replace("\n", "\\r") + "\n"),
                form("syslog's octal", text -> text.replace("\n", "#015") + "\n"),
                form("names in lower case", text -> Pattern.compile("(?m)^\\w{3}")
                        .matcher(text)
                        .replaceAll(name -> name.group().toLowerCase(Locale.ROOT))),
                form("UTF-8 labelled Latin-1", text -> text.replace("|2.4\n", "|2.4||||||8859/1\n")),
                named(
                        "v2 XML in an envelope",
                        "<?xml version='1.0'?>\n<batch xmlns='urn:hl7-org:v2xml'>" + each(ResavedMessagesTest::xml)
                                + "</batch>"),
                form("a run of XML documents", text -> "<?xml version='1.0'?>\n" + xml(text)));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void givesTheSameResources(String saved) throws IOException {
        var converted = convert(saved);

        assertThat(converted.refusals()).isEmpty();
        assertThat(converted.json())
                .hasSize(3)
                .isEqualTo(convert(each(text -> text)).json());
    }

    @Test
    void aLogsOwnLinesAreCounted() throws IOException {
        assertThat(convert(forms().get(0).getPayload()).warnings())
                .singleElement()
                .asString()
                .contains("such as a log's: 6");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<CR>", "\r"})
    void aLogThatCutsAMessageIsRefused(String lineEnd) throws IOException {
        String cut = "INFO got " + MESSAGES.get(0).substring(0, 90).replace("\n", lineEnd) + "... [truncated]\n";

        assertThat(convert(cut).refusals()).singleElement().asString().contains("cut a message short");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[t%d] ", "09:00:00 [1%d] INFO ", "INFO [stdout] (default task-%d) ", "pool-1-thread-%d: "})
    void aLogThatMixesItsThreadsIsRefused(String prefix) throws IOException {
        String own = MESSAGES.get(0).replaceAll("(?m)^(?=.)", prefix.formatted(1));
        String mixed = own.replace(prefix.formatted(1) + "OBX", prefix.formatted(2) + "OBX");

        assertThat(convert(own).refusals()).isEmpty();
        assertThat(convert(mixed).refusals()).singleElement().asString().contains("two threads");
    }

    @Test
    void spacesForLineEndsAreNamed() throws IOException {
        assertThat(convert(MESSAGES.get(0).replace('\n', ' ')).refusals())
                .anySatisfy(refusal -> assertThat(refusal).asString().contains("turned into spaces"));
    }

    @Test
    void v2XmlSavedAsUtf16IsRead() throws IOException {
        String saved = "<?xml version='1.0' encoding='utf-8'?>" + xml(MESSAGES.get(0));

        assertThat(Converted.of(MAPPINGS, Files.writeString(folder.resolve("wide"), saved, UTF_16))
                        .json())
                .isNotEmpty()
                .isEqualTo(convert(MESSAGES.get(0)).json());
    }

    @Test
    void aTableOfPatientsStaysOneWhenACellHoldsAMessage() throws IOException {
        var converted = convert("UR,Surname,Last message\n501,Hale,MSH|^~\\&|IPM|KOOKA\n");

        assertThat(converted.json()).singleElement().asString().contains("Hale");
    }

    @Test
    void xmlEntitiesAreNotRead() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "Hidden");

        var converted = convert("<!DOCTYPE m [<!ENTITY e SYSTEM '" + secret.toUri() + "'>]>"
                + xml(MESSAGES.get(0)).replace("Dubbo", "&e;"));

        assertThat(converted.refusals()).singleElement().asString().contains("XML", "entity");
        assertThat(converted.json()).isEmpty();
    }

    private Converted convert(String text) throws IOException {
        return Converted.of(MAPPINGS, Files.writeString(folder.resolve("input"), text));
    }

    private static Named<String> form(String name, UnaryOperator<String> save) {
        return named(name, each(save));
    }

    private static String each(UnaryOperator<String> save) {
        return MESSAGES.stream().map(save).collect(Collectors.joining());
    }

    private static String xml(String message) {
        var xml = new StringBuilder("<M><M.GROUP>\n");
        message.lines().forEach(line -> {
            String name = line.substring(0, 3);
            boolean isHeader = name.equals("MSH");
            xml.append("<" + name + ">" + (isHeader ? "<MSH.1>|</MSH.1><MSH.2>^~\\&amp;</MSH.2>" : ""));
            String[] fields = line.split("\\|", -1);
            for (int field = isHeader ? 2 : 1; field < fields.length; field++) {
                for (String repeat : fields[field].isEmpty() ? new String[0] : fields[field].split("~", -1)) {
                    String[] parts = repeat.replace("\\T\\", "&amp;")
                            .replace("\\E\\", "\\")
                            .split("\\^", -1);
                    var content = new StringBuilder();
                    for (int part = 0; part < parts.length; part++) {
                        content.append(
                                parts[part].isEmpty()
                                        ? ""
                                        : "\n  <CX.%d>%s</CX.%1$d>".formatted(part + 1, parts[part]));
                    }
                    xml.append("<%s.%d>%s</%1$s.%2$d>\n"
                            .formatted(name, field + (isHeader ? 1 : 0), parts.length == 1 ? parts[0] : content));
                }
            }
            xml.append("</" + name + ">\n");
        });
        return xml + "</M.GROUP></M>\n";
    }
}
