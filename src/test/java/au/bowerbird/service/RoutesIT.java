package au.bowerbird.service;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.harness.Launcher;
import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.junit.QuarkusTestProfile;
import io.quarkus.test.junit.TestProfile;
import jakarta.inject.Inject;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.camel.CamelContext;
import org.apache.camel.Exchange;
import org.apache.camel.ProducerTemplate;
import org.apache.camel.component.mock.MockEndpoint;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.junit.jupiter.api.Test;

/** The way in, with the routes of src/test/resources/routes beside our own. Delivery is not started. */
@QuarkusTest
@TestProfile(RoutesIT.Site.class)
class RoutesIT {
    public static class Site implements QuarkusTestProfile {
        @Override
        public Map<String, String> getConfigOverrides() {
            return Map.of(
                    "bowerbird.fhir.url",
                    "http://127.0.0.1/unused",
                    "bowerbird.data.dir",
                    Launcher.newFolder().toString(),
                    "bowerbird.mllp.port",
                    Integer.toString(Launcher.freePort()),
                    "site.port",
                    Integer.toString(Launcher.freePort()),
                    "quarkus.http.test-port",
                    "0",
                    "camel.main.routes-include-pattern",
                    "file:routes/hl7.yaml,file:routes/files.yaml,file:src/test/resources/routes/site.yaml");
        }
    }

    @Inject
    Journal journal;

    @Inject
    Settings settings;

    @ConfigProperty(name = "site.port")
    int port;

    @Inject
    CamelContext camel;

    @Inject
    ProducerTemplate template;

    private final String number = newNumber();

    @Test
    void anyConsumerMaySendTextOrBytesAndGetsTheAck() {
        var text = update(number, "Zoë").replace("|2.4\r", "|2.4||||||8859/1\r");

        assertThat(List.of(send(text), send(update(number, "Bytes").getBytes(UTF_8))))
                .allSatisfy(reply -> {
                    assertThat(reply.getMessage().getBody(String.class)).contains("MSA|AA|");
                    assertThat(reply.getMessage().getHeader("BowerbirdStatus")).isEqualTo("pending");
                });
        assertThat(records()).hasSize(2).anyMatch(record -> applied(record).contains("Zoë"));
    }

    @Test
    void whatIsRefusedIsJournalledToo() {
        long before = journal.counts().byStatus().get(Status.REFUSED);

        assertThat(List.of(send("not HL7"), send(update(number, "Broken")))).allSatisfy(reply -> {
            assertThat(reply.getException()).isNull();
            assertThat(reply.getMessage().getHeader("BowerbirdStatus")).isEqualTo("refused");
        });
        assertThat(journal.counts().byStatus()).containsEntry(Status.REFUSED, before + 2);
    }

    @Test
    void aFileConsumerJournalsItsFile() throws IOException {
        drop("drop", update(number, "Dropped"));

        assertThat(patiently()
                        .until(this::records, found -> !found.isEmpty())
                        .get(0)
                        .heading()
                        .origin())
                .isEqualTo("the route drop");
    }

    @Test
    void aTransformKeepsEscapesAndPhoneNumbersAndTheOriginal() {
        var rest = "|||3\\E\\12 Ash St \\T\\ Lane^^Ryde||(02) 9999 0000\rGSP|1|S||76691-5^^LN|x\\.br\\y";
        var sent = update(number, "Typed").strip().replace("|2.4", "|2.9.1") + rest + "\r";

        send(sent);

        assertThat(applied(records().get(0))).isEqualTo(sent.replace("Typed", "Sam"));
        assertThat(journal.records().original(records().get(0).id())).hasValue(sent.getBytes(UTF_8));
    }

    @Test
    void theInboxGoesThroughTheTransformToo() throws IOException {
        drop("inbox", update(number, "Typed"));

        assertThat(applied(patiently()
                        .until(this::records, found -> !found.isEmpty())
                        .get(0)))
                .contains("Sam^Sam");
    }

    @Test
    void aTransformMayMendAMessageOrLeaveItOut() throws IOException {
        try (var client = connect()) {
            client.send(("LOG " + update(number, "Mended")).getBytes(UTF_8));
            assertThat(new String(client.receive(), UTF_8)).contains("MSA|AA|");
        }
        assertThat(applied(records().get(0))).startsWith("MSH");
        assertThat(send(update(number, "Unwanted")).getMessage().getHeader("BowerbirdStatus"))
                .isEqualTo("ignored");
    }

    @Test
    void noMessageOvertakesOneThatMustBeSentAgain() throws IOException {
        var first = update(number, "First").getBytes(UTF_8);
        failOnce();
        try (var client = connect()) {
            client.send(first);
            assertThat(new String(client.receive(), UTF_8)).contains("MSA|AR|");
            client.send(update(number, "Second").getBytes(UTF_8));
            assertThatThrownBy(client::receive).isInstanceOf(IOException.class);
        }
        assertThat(records()).isEmpty();
    }

    @Test
    void butItsResendIsTakenOnTheSameConnection() throws IOException {
        var first = update(number, "First").getBytes(UTF_8);
        failOnce();
        try (var client = connect()) {
            for (var message : List.of(first, first, update(number, "Second").getBytes(UTF_8))) {
                client.send(message);
                client.receive();
            }
        }
        assertThat(records()).hasSize(2);
    }

    @Test
    void aMessageThatTheTerserCannotReadIsRefusedForGoodAndStopsNoOther() throws IOException {
        camel.getEndpoint("mock:unsteady", MockEndpoint.class).reset();
        try (var client = connect()) {
            client.send(update(number, "Visitor").getBytes(UTF_8));
            assertThat(new String(client.receive(), UTF_8)).contains("MSA|AE|");
            client.send(update(number, "Next").getBytes(UTF_8));
            assertThat(new String(client.receive(), UTF_8)).contains("MSA|AA|");
        }
    }

    private void failOnce() {
        var step = camel.getEndpoint("mock:unsteady", MockEndpoint.class);
        step.reset();
        step.whenExchangeReceived(1, exchange -> {
            throw new IllegalStateException("for now");
        });
    }

    private Exchange send(Object body) {
        return template.request("direct:hl7", exchange -> exchange.getMessage().setBody(body));
    }

    private MllpClient connect() throws IOException {
        return MllpClient.connect("127.0.0.1", port, Duration.ofMinutes(1));
    }

    private void drop(String folder, String message) throws IOException {
        var data = settings.get(Setting.DATA_DIR);
        Files.move(
                Files.writeString(data.resolve(number), message),
                Files.createDirectories(data.resolve(folder)).resolve(number + ".hl7"));
    }

    private List<Entry> records() {
        return journal.records().search(new Criteria(number, null, null, null, null, null, Long.MAX_VALUE, 10));
    }

    private String applied(Entry record) {
        return new String(journal.records().raw(record.id()).orElseThrow(), UTF_8);
    }
}
