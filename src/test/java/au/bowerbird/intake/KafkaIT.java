package au.bowerbird.intake;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.KafkaBroker;
import org.junit.jupiter.api.Test;

class KafkaIT {
    private final FhirServer fhir = FhirServer.shared();

    @Test
    void anOffsetIsCommittedOnlyOnceItsMessageIsJournalled() throws Exception {
        var number = newNumber();
        try (var broker = new KafkaBroker();
                var gateway = new Gateway(fhir.url()).with("BOWERBIRD_KAFKA_BROKERS", broker.address())) {
            broker.send(
                    "hl7",
                    update(number, "First").getBytes(UTF_8),
                    "not HL7".getBytes(UTF_8),
                    update(number, "Zoë").getBytes(UTF_8));

            gateway.with("BOWERBIRD_DATA_MIN_FREE", "1000000GB").start();
            patiently().until(() -> gateway.log().contains("Refusing messages"));
            gateway.stop();
            assertThat(broker.committed("bowerbird")).isZero();

            gateway.with("BOWERBIRD_DATA_MIN_FREE", "1MB").start();
            patiently().until(() -> broker.committed("bowerbird") == 3);
            gateway.awaitDelivery();

            assertThat(gateway.journal("SELECT status FROM record ORDER BY id"))
                    .containsExactly("DELIVERED", "REFUSED", "DELIVERED");
            assertThat(fhir.patient(number).getNameFirstRep().getFamily()).isEqualTo("Zoë");
            assertThat(gateway.log()).doesNotContain(number);
        }
    }
}
