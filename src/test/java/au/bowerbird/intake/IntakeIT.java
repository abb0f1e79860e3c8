package au.bowerbird.intake;

import static au.bowerbird.harness.Adt.message;
import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.SharedGateway.EXAMPLE_PORT;
import static au.bowerbird.harness.SharedGateway.FHIR;
import static au.bowerbird.harness.SharedGateway.GATEWAY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.harness.Gateway;
import au.bowerbird.intake.mllp.MllpClient;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The listeners of the packaged service, which has a heap of 768 MB. */
class IntakeIT {
    private final String number = newNumber();

    @AfterEach
    void noPatientDataIsLogged() {
        GATEWAY.awaitDelivery();
        assertThat(GATEWAY.log()).doesNotContain(number);
    }

    @Test
    void badMessagesAreRefusedAndKeptAndTheConnectionStaysUsable() {
        var acks = GATEWAY.send(
                "not HL7 " + number,
                update(number, "Unsupported").replace("ADT^A08", "SIU^S12"),
                update(number, "Training").replace("|P|2.4", "|T|2.4"),
                message("A08", "PID|1||||" + number + "^Nobody"),
                update(number, "Good"));

        assertThat(acks.get(0)).contains("MSA|AR|", "not HL7");
        assertThat(acks.get(1)).contains("MSA|AR|", "MSH-9");
        assertThat(acks.get(2)).contains("MSA|AR|", "MSH-11");
        assertThat(acks.get(3)).contains("MSA|AE|", "PID-3");
        assertThat(acks.get(4)).contains("MSA|AA|");
        assertThat(GATEWAY.journal("SELECT status FROM record JOIN record_body ON record_id = id"
                        + " WHERE CAST(raw AS TEXT) LIKE '%" + number + "%' ORDER BY id"))
                .hasSize(5)
                .startsWith("REFUSED", "REFUSED", "REFUSED", "REFUSED");
    }

    @Test
    void pipelinedFramesAreAnsweredInOrderEvenAfterTheSenderClosesItsSide() throws IOException {
        var messages = IntStream.range(0, 300)
                .mapToObj(n -> update(number, "Name" + n))
                .toList();
        try (var socket = socket();
                var client = new MllpClient(socket)) {
            write(socket, messages.stream().map(IntakeIT::framed).collect(Collectors.joining("noise\r\n")));
            socket.shutdownOutput();

            for (var message : messages) {
                assertThat(receive(client)).contains("MSA|AA|" + message.split("\\|", -1)[9]);
            }
            assertThatThrownBy(client::receive).isInstanceOf(EOFException.class);
        }
        GATEWAY.awaitDelivery();
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Name299");
    }

    @Test
    void aSenderThatAsksForNoAckGetsNone() throws IOException {
        try (var client = GATEWAY.connect()) {
            client.send(
                    update(number, "Quiet").replace("|P|2.4", "|P|2.4|||NE|NE").getBytes(UTF_8));
            client.send(
                    update(number, "Loud").replace("|P|2.4", "|P|2.4|||AL|NE").getBytes(UTF_8));

            assertThat(receive(client)).contains("MSA|CA|");
        }
        assertThat(GATEWAY.journal("SELECT record_id FROM record_key WHERE value = '" + number + "'"))
                .hasSize(2);
    }

    @Test
    void aStalledFrameIsRefusedButAnIdleConnectionIsKept() throws IOException {
        try (var idle = GATEWAY.connect();
                var socket = socket();
                var stalled = new MllpClient(socket)) {
            write(socket, "\u000B" + update(number, "Half"));

            assertThat(receive(stalled)).contains("MSA|AR|", "stalled");
            assertThatThrownBy(stalled::receive).isInstanceOf(EOFException.class);
            idle.send(update(number, "Whole").getBytes(UTF_8));
            assertThat(receive(idle)).contains("MSA|AA|");
        }
    }

    @Test
    void anEightMegabyteReportIsAcceptedAndArrivesWhole() {
        var pdf = "JVBERi0xLjQK" + "QUJD".repeat(2 << 20);
        GATEWAY.deliver(update(
                        number,
                        "Large",
                        "OBR|1||" + number + "^LAB|11502-2^Laboratory report^LN|||202503010800+1100" + "|".repeat(18)
                                + "F",
                        "OBX|1|ED|PDF^Display format in PDF^AUSPDI||^application^pdf^Base64^" + pdf + "||||||F")
                .replace("ADT^A08", "ORU^R01"));

        var reports = FHIR.search(
                DiagnosticReport.class, "patient=" + FHIR.patient(number).getIdPart());
        assertThat(reports.get(0).getPresentedFormFirstRep().getData().length).isEqualTo(pdf.length() / 4 * 3);
    }

    @Test
    void aFrameOfTwoHundredMegabytesIsRefusedAndTheConnectionStaysUsable() throws IOException {
        try (var socket = socket();
                var client = new MllpClient(socket)) {
            var huge = update(number, "Huge");
            write(socket, "\u000B" + huge + "NTE|1||");
            var megabyte = "x".repeat(1 << 20);
            for (int i = 0; i < 200; i++) {
                write(socket, megabyte);
            }
            write(socket, "\u001C\r" + framed(update(number, "Small")));

            assertThat(receive(client)).contains("MSA|AE|" + huge.split("\\|", -1)[9], "larger than the limit");
            assertThat(receive(client)).contains("MSA|AA|");
        }
    }

    @Test
    void twoHundredConnectionsAreServedAtOnceAndOnePastTheLimitIsClosed() throws IOException {
        var clients = new ArrayList<MllpClient>();
        try {
            for (int n = 0; n < 200; n++) {
                clients.add(GATEWAY.connect());
            }
            for (var client : clients) {
                client.send(update(number, "Crowd").getBytes(UTF_8));
            }
            for (var client : clients) {
                assertThat(receive(client)).contains("MSA|AA|");
            }

            assertThatThrownBy(() -> {
                        while (clients.size() <= 220) {
                            var client = GATEWAY.connect();
                            clients.add(client);
                            client.send(update(number, "Crowd").getBytes(UTF_8));
                            client.receive();
                        }
                    })
                    .isInstanceOf(IOException.class);
        } finally {
            for (var client : clients) {
                client.close();
            }
        }
        Gateway.patiently().ignoreExceptions().untilAsserted(() -> GATEWAY.deliver(update(number, "Alone")));
    }

    @Test
    void aMessageThatCannotBeCommittedGetsANegativeAck() throws SQLException {
        var message = update(number, "Blocked");
        try (var other = DriverManager.getConnection(
                        "jdbc:sqlite:" + GATEWAY.dataFolder().resolve("journal.db"));
                var statement = other.createStatement()) {
            statement.execute(
                    "CREATE TRIGGER broken BEFORE INSERT ON record_body BEGIN SELECT RAISE(ABORT, 'I/O error'); END");
            try {
                assertThat(GATEWAY.send(message).get(0)).contains("MSA|AR|", "could not be stored");
            } finally {
                statement.execute("DROP TRIGGER broken");
            }
        }

        GATEWAY.deliver(message);
        assertThat(FHIR.patients(number)).hasSize(1);
    }

    @Test
    void theExampleListenerFiltersWithTheTerserAndJournalsWhatItLeavesOut() throws IOException {
        try (var client = MllpClient.connect("127.0.0.1", EXAMPLE_PORT, Duration.ofMinutes(1))) {
            for (var message :
                    new String[] {update(number, "Human"), update(number, "Dog").replace("PAS|TEST", "PAS|VETLAB")}) {
                client.send(message.getBytes(UTF_8));
                assertThat(receive(client)).contains("MSA|AA|");
            }
        }

        GATEWAY.awaitDelivery();
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("Human");
        assertThat(GATEWAY.journal("SELECT status || ' ' || reason FROM record ORDER BY id DESC LIMIT 1"))
                .containsExactly("IGNORED FILTERED");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"x-application/hl7-v2+er7", "text/plain", "application/x-www-form-urlencoded", "application/json"
            })
    void httpTakesAnyContentTypeAndAlwaysAnswers(String type) {
        var message = update(number, "100% Müller").replace("|P|2.4", "|P|2.4|||NE|NE");

        var response = GATEWAY.http(
                GATEWAY.request("/api/hl7").header("Content-Type", type).POST(BodyPublishers.ofString(message)));

        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.body()).contains("MSA|CA|");
        GATEWAY.awaitDelivery();
        assertThat(FHIR.patient(number).getNameFirstRep().getFamily()).isEqualTo("100% Müller");
    }

    @Test
    void httpRefusesAnEmptyOrOversizedBodyWithAnAck() {
        var empty = GATEWAY.http(GATEWAY.request("/api/hl7").POST(BodyPublishers.noBody()));
        var oversized = GATEWAY.http(GATEWAY.request("/api/hl7")
                .POST(BodyPublishers.ofString(update(number, "Huge", "NTE|1||" + "x".repeat(40 << 20)))));

        assertThat(empty.body()).contains("MSA|AR|");
        assertThat(oversized.statusCode()).isEqualTo(413);
        assertThat(oversized.body()).contains("MSA|AE|", "larger than the limit");
    }

    @Test
    void sendPrintsEachAckAndFailsIfAnyIsNegative(@TempDir Path folder) throws IOException {
        var quiet = update(number, "Quiet").replace("|P|2.4", "|P|2.4|||NE|NE");
        var good = Files.writeString(folder.resolve("good.hl7"), (quiet + update(number, "Good")).replace('\r', '\n'));
        var bad = Files.writeString(
                folder.resolve("bad.hl7"), message("A08", "PID|1").replace("|P|2.4", "|P|2.4|||ER|NE"));
        var address = "127.0.0.1:" + GATEWAY.mllpPort();

        var accepted = GATEWAY.run("send", address, good.toString());
        var refused = GATEWAY.run("send", address, good.toString(), bad.toString());

        assertThat(accepted.exitCode()).isZero();
        assertThat(accepted.out()).containsOnlyOnce("\nMSA|AA|");
        assertThat(refused.exitCode()).isOne();
        assertThat(refused.out()).containsSubsequence("MSA|AA|", "MSA|CE|");
    }

    private static Socket socket() throws IOException {
        var socket = new Socket(InetAddress.getLoopbackAddress(), GATEWAY.mllpPort());
        socket.setSoTimeout(60_000);
        return socket;
    }

    private static String framed(String message) {
        return "\u000B" + message + "\u001C\r";
    }

    private static void write(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
    }

    private static String receive(MllpClient client) throws IOException {
        return new String(client.receive(), UTF_8);
    }
}
