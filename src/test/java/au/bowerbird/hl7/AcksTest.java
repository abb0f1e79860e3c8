package au.bowerbird.hl7;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Refusal;
import au.bowerbird.source.AckPolicy;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AcksTest {
    private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-03-01T09:00:00+11:00");

    private final Refusal noIdentifier = new Refusal(Refusal.Reason.MISSING_FIELD, "PID-3", "none|given");

    @ParameterizedTest
    @CsvSource({
        "'', '', , AA",
        "'', '', MISSING_FIELD, AE",
        "'', '', UNSUPPORTED_TYPE, AR",
        "'', '', UNAVAILABLE, AR",
        "AL, NE, , CA",
        "AL, AL, , CA",
        "AL, '', MISSING_FIELD, CE",
        "AL, NE, UNSUPPORTED_VERSION, CR",
        "AL, NE, UNAVAILABLE, CE",
        "NE, AL, , AA",
        "NE, AL, MISSING_FIELD, AE",
        "ER, AL, , AA",
        "ER, NE, , none",
        "ER, NE, MISSING_FIELD, CE",
        "SU, NE, , CA",
        "SU, NE, MISSING_FIELD, none",
        "NE, NE, , none",
        "'', AL, , AA",
        "'', NE, , CA"
    })
    void msh15And16ChooseTheCode(String accept, String application, Refusal.Reason reason, String code) {
        Refusal refusal = reason == null ? null : new Refusal(reason, "PID-3", "cause");

        assertThat(codeOf(reply(header("2.5") + "|||" + accept + "|" + application, refusal, AckPolicy.AS_ASKED)))
                .isEqualTo(code);
    }

    @ParameterizedTest
    @CsvSource({"ALWAYS, CA", "ORIGINAL, AA", "NEVER, none"})
    void aSourcesPolicyOutranksTheHeader(AckPolicy policy, String code) {
        assertThat(codeOf(reply(header("2.5") + "|||NE|NE", null, policy))).isEqualTo(code);
    }

    @Test
    void theAckGoesBackToItsSender() {
        assertThat(reply(header("2.5"), null, AckPolicy.AS_ASKED))
                .isEqualTo(
                        "MSH|^~\\&|BB|STATE|PAS|HOSP^1.2^ISO|20260301090000+1100||ACK^A01^ACK|own|P|2.5\rMSA|AA|77\r");
    }

    @Test
    void upToVersion24TheErrorIsInErr1() {
        assertThat(reply(header("2.4^AUS&Australia"), noIdentifier, AckPolicy.AS_ASKED))
                .endsWith(
                        "|2.4^AUS&Australia\rMSA|AE|77|PID-3: none\\F\\given\rERR|PID^1^3^101&Required field missing&HL70357\r");
    }

    @Test
    void laterVersionsUseErr2To8() {
        assertThat(reply(header("2.9.1"), noIdentifier, AckPolicy.AS_ASKED))
                .endsWith("\rMSA|AE|77\rERR||PID^1^3|101^Required field missing^HL70357|E||||PID-3: none\\F\\given\r");
    }

    @Test
    void whatIsNotHl7StillGetsAnAnswer() {
        assertThat(reply("hello", new Refusal(Refusal.Reason.UNREADABLE, "MSH", "not HL7"), AckPolicy.AS_ASKED))
                .startsWith("MSH|^~\\&|")
                .contains("\rMSA|AR||MSH: not HL7\r");
    }

    private static String header(String version) {
        return "MSH|^~\\&|PAS|HOSP^1.2^ISO|BB|STATE|20260301||ADT^A01|77|P|" + version;
    }

    private static String codeOf(String ack) {
        return ack.isEmpty()
                ? "none"
                : Hl7Message.read(ack.getBytes(UTF_8))
                        .first("MSA")
                        .orElseThrow()
                        .text(1);
    }

    private static String reply(String message, Refusal refusal, AckPolicy policy) {
        return Acks.reply(message.getBytes(UTF_8), refusal, policy, NOW, "own")
                .map(ack -> new String(ack, UTF_8))
                .orElse("");
    }
}
