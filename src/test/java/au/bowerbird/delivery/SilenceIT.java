package au.bowerbird.delivery;

import static au.bowerbird.harness.Adt.newNumber;
import static au.bowerbird.harness.Adt.update;
import static au.bowerbird.harness.Gateway.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The time-out here is longer than a test waits, so nothing passes by sitting it out. */
class SilenceIT {
    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Gateway gateway = new Gateway(proxy.url()).with("BOWERBIRD_FHIR_TIMEOUT", "10m");
    private final CountDownLatch ended = new CountDownLatch(1);
    private final AtomicInteger unanswered = new AtomicInteger();

    @AfterEach
    void end() {
        gateway.kill();
        ended.countDown();
        gateway.close();
        proxy.close();
    }

    @Test
    void aPatientGetsPastOthersWhoseSearchOrWriteIsNeverAnswered() {
        var unsought = newNumber();
        var unwritten = newNumber();
        proxy.inject(
                Integer.MAX_VALUE,
                request -> request.body().contains(request.isTransaction() ? unwritten : unsought),
                request -> silence());
        gateway.start();

        for (var silent : List.of(unsought, unwritten)) {
            var behind = newNumber();
            delivery("pause");
            gateway.send(update(silent, "Silent"), update(behind, "Behind"));
            delivery("resume");

            patiently().until(() -> !fhir.patients(behind).isEmpty());
            assertThat(fhir.patients(silent)).isEmpty();
        }
    }

    @Test
    void everyWorkerCanHaveARequestInFlight() {
        proxy.inject(Integer.MAX_VALUE, FaultProxy.Request::isTransaction, request -> silence());
        gateway.with("BOWERBIRD_FHIR_PATIENCE", "10m")
                .with("BOWERBIRD_FHIR_WORKERS", "12")
                .with("BOWERBIRD_FHIR_BATCH_SIZE", "1")
                .start();

        for (int i = 0; i < 12; i++) {
            gateway.send(update(newNumber(), "Waiting"));
        }

        patiently().untilAsserted(() -> assertThat(unanswered).hasValue(12));
    }

    private Reply silence() throws InterruptedException {
        unanswered.incrementAndGet();
        ended.await();
        return Reply.NONE;
    }

    private void delivery(String pauseOrResume) {
        gateway.http(gateway.request("/api/delivery/" + pauseOrResume).POST(BodyPublishers.noBody()));
    }
}
