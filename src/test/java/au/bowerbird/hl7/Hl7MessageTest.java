package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Refusal;
import ca.uhn.hl7v2.util.Terser;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class Hl7MessageTest {
    private static final String MSH = "MSH|^~\\&|PAS|HOSP|||20260301||ADT^A01|1|P|2.5";

    @ParameterizedTest
    @ValueSource(strings = {"\r", "\n", "\r\n", "\r\r\n", "\n\n"})
    void anyLineEndSeparatesSegments(String end) {
        assertThat(read(MSH + end + "PID|1" + end + "PV1|1" + end).segments())
                .extracting(Segment::name)
                .containsExactly("MSH", "PID", "PV1");
    }

    @Test
    void lineEndsMayBeMixed() {
        assertThat(read(MSH + "\rPID|1\nNTE|1||note\nOBX|1").segments())
                .extracting(Segment::name)
                .containsExactly("MSH", "PID", "NTE", "OBX");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r", "\n", "\r\n"})
    void aBreakInsideAResultsTextIsText(String end) {
        Segment obx = read(MSH + end + "OBX|1|FT|X||one" + end + end + "two||||||F")
                .segments()
                .get(1);

        assertThat(obx.prose(5)).isEqualTo("one\n\ntwo");
        assertThat(obx.text(11)).isEqualTo("F");
    }

    @Test
    void theHeaderChoosesTheDelimiters() {
        Segment pid = read("MSH#$*!@#PAS#HOSP#####ADT$A01#1#P#2.5\rPID#1##a|b$$$H@1.2*c!F!d!S!")
                .segments()
                .get(1);

        assertThat(pid.repeats(3)).extracting(Value::text).containsExactly("a|b", "c#d$");
        assertThat(pid.first(3).part(4).text(2)).isEqualTo("1.2");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '=',
            textBlock =
                    """
            \\F\\\\S\\\\T\\\\R\\\\E\\ = |^&~\\
            \\E\\.br\\E\\ = \\.br\\
            \\H\\bold\\N\\ = bold
            caf\\XC3A9\\ = café
            caf\\XE9\\ = café
            C:\\temp\\new = C:\\temp\\new
            3\\12 A \\T\\ B = 3\\12 A & B
            """)
    void escapesAreDecodedOnce(String sent, String meant) {
        assertThat(read(MSH + "\rZZZ|" + sent).segments().get(1).text(1)).isEqualTo(meant);
    }

    @ParameterizedTest
    @CsvSource({
        "'', UTF-8, Nguyễn", "'', windows-1252, O’Neil", "ASCII, UTF-8, Zoë", "8859/1, ISO-8859-1, Zoë",
                "ASCII~8859/2, ISO-8859-2, Łukasz",
        "8859/7, ISO-8859-7, Ελένη", "UNICODE UTF-8, UTF-8, 王", "UNICODE UTF-8, windows-1252, Zoë",
                "UNICODE UTF-16, UTF-16, Zoë", "'', UTF-16LE, Zoë"
    })
    void theCharacterSetIsFoundFromTheLabelAndTheBytes(String label, String actual, String name) {
        byte[] raw = (MSH + "||||||" + label + "\rPID|1||1||" + name).getBytes(Charset.forName(actual));

        assertThat(Hl7Message.read(raw).segments().get(1).text(5)).isEqualTo(name);
    }

    @Test
    void badInputIsRefusedWithItsField() {
        assertThat(refusedField("GET / HTTP/1.1")).isEqualTo("MSH");
        assertThat(refusedField("MSH|^^\\&|A")).isEqualTo("MSH-2");
        assertThat(refusedField(MSH + "||||||KLINGON\rPID|1||Zoë")).isEqualTo("MSH-18");
        assertThat(refusedField(MSH + "\rPID|1\r" + MSH)).isEqualTo("MSH");
        assertThat(refusedField(MSH + "\rPID|1||" + "1~".repeat(Hl7Message.MAX_REPETITIONS + 1)))
                .isEqualTo("PID");
        assertThat(refusedField(MSH + "\rNTE|1".repeat(Hl7Message.MAX_SEGMENTS)))
                .isEqualTo("MSH");
        assertThat(refusedField(MSH + "\rZZZ|" + "^".repeat(Hl7Message.MAX_SEPARATORS)))
                .isEqualTo("MSH");
    }

    @Test
    void theTerserReadsAnyVersion() throws Exception {
        Terser terser = new Terser(
                read(MSH.replace("2.5", "2.9.1") + "\rPID|1||7^^^H\rGSP|1|S").hapi());

        assertThat(List.of(terser.get("MSH-9-2"), terser.get("/.PID-3-4"), terser.get("/.GSP-2")))
                .containsExactly("A01", "H", "S");
    }

    private static String refusedField(String text) {
        return org.assertj.core.api.Assertions.catchThrowableOfType(Refusal.class, () -> read(text))
                .field();
    }

    private static Hl7Message read(String text) {
        return Hl7Message.read(text.getBytes(UTF_8));
    }
}
