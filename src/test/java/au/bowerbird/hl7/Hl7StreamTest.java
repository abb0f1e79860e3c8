package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class Hl7StreamTest {
    private static final String ONE = "MSH|^~\\&|A|B|||||ADT^A01|1|P|2.5\rPID|1||1||Zoë\r";
    private static final String TWO = ONE.replace("A01|1", "A01|2");
    private static final String BATCH = "FHS|^~\\&|A\rBHS|^~\\&|A\r" + ONE + TWO;

    static Stream<byte[]> wholeFiles() {
        return Stream.of(
                (ONE + TWO).getBytes(UTF_8),
                (ONE.strip() + TWO).getBytes(UTF_8),
                ("\uFEFF" + ONE + "\r\r\uFEFF" + TWO).replace("\r", "\r\n").getBytes(UTF_8),
                ("\u000B" + ONE + "\u001C\r\u000B" + TWO.strip() + "\u001C\r").getBytes(UTF_8),
                (ONE + TWO).getBytes(StandardCharsets.UTF_16),
                (BATCH + "BTS|2\rFTS|1\r").getBytes(Charset.forName("windows-1252")),
                (BATCH + "BTS\rFTS").getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("wholeFiles")
    void eachFormOfFileGivesItsMessages(byte[] file) throws IOException {
        try (Hl7Stream stream = new Hl7Stream(new ByteArrayInputStream(file))) {
            List<String> read = new ArrayList<>();
            for (byte[] raw; (raw = stream.next()) != null; ) {
                Hl7Message message = Hl7Message.read(raw);
                read.add(message.controlId() + " "
                        + message.first("PID").orElseThrow().text(5));
            }

            assertThat(read).containsExactly("1 Zoë", "2 Zoë");
            assertThat(stream.faults()).isEmpty();
        }
    }

    @Test
    void aWrongCountOrAMissingEndIsAFault() throws IOException {
        assertThat(faultsOf(BATCH + "BTS|3\rFTS|2\r")).containsExactly("BTS-1", "FTS-1");
        assertThat(faultsOf(BATCH)).containsExactly("BTS");
        assertThat(faultsOf("\u000B" + ONE + "\u001C\r\u000B" + TWO)).containsExactly("MSH");
    }

    @Test
    void anOverlongMessageIsCutAndTheNextIsWhole() throws IOException {
        try (Hl7Stream stream = new Hl7Stream(
                new ByteArrayInputStream((ONE + "NTE|" + "x".repeat(500) + "\r" + TWO).getBytes(UTF_8)), 100)) {
            assertThat(stream.next()).hasSize(101);
            assertThat(stream.next()).isEqualTo(TWO.getBytes(UTF_8));
        }
    }

    private static List<String> faultsOf(String file) throws IOException {
        try (Hl7Stream stream = new Hl7Stream(new ByteArrayInputStream(file.getBytes(UTF_8)))) {
            assertThat(Arrays.asList(stream.next(), stream.next())).doesNotContainNull();
            assertThat(stream.next()).isNull();
            return stream.faults().stream().map(Refusal::field).toList();
        }
    }
}
