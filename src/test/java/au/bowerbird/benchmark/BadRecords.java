package au.bowerbird.benchmark;

import static au.bowerbird.harness.Gateway.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FaultProxy.Reply;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** How long a patient waits behind others whose every search, or every write, fails. */
final class BadRecords {
    private static final int TIME_OUT = 0;
    private static final int DEFAULT_TIME_OUT_SECONDS = 60;
    private static final List<Integer> FAULTS = List.of(TIME_OUT, 400, 401, 403, 404, 408, 409, 412, 413, 422, 500);

    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Gateway gateway = Service.of(proxy.url());

    static void measure() throws Exception {
        new BadRecords().run();
    }

    private void run() throws Exception {
        try (gateway) {
            gateway.start().deliver(Adt.update(Adt.newNumber(), "Warm"));
            for (int fault : FAULTS) {

                Benchmark.progress(fault == TIME_OUT ? "time-outs, which take several minutes" : "HTTP " + fault);
                List<Double> waits = new ArrayList<>();
                for (boolean onWrite : List.of(false, true)) {
                    waits.add(behind(1, fault, onWrite, false));
                    waits.add(behind(500, fault, onWrite, false));
                    if (fault == TIME_OUT) {
                        waits.add(behind(499, fault, onWrite, false)); // the patient ends a full batch of them
                    }
                    if (fault == TIME_OUT || fault == 500) {
                        waits.add(behind(500, fault, onWrite, true));
                    }
                    toEveryone(fault, onWrite);
                }
                Benchmark.time(
                        "behind 1 or 500 patients who get " + (fault == TIME_OUT ? "no answer" : fault) + ", at worst",
                        Collections.max(waits),
                        60);
            }
            System.out.println("With each fault given to everyone, nothing was held");
        }
    }

    /** @param isCold restarts the service first, so that it has never seen the server's pace */
    private double behind(int bad, int fault, boolean onWrite, boolean isCold) throws Exception {
        if (isCold) {
            gateway.stop();
            gateway.start();
        }
        String mark = Adt.newNumber();
        String good = Adt.newNumber();
        inject(mark, fault, onWrite);
        Service.delivery(gateway, "pause");
        gateway.send(IntStream.rangeClosed(0, bad)
                .mapToObj(n -> Adt.update(n < bad ? mark + n : good, "Behind"))
                .toArray(String[]::new));
        double seconds = Benchmark.seconds(() -> {
            Service.delivery(gateway, "resume");
            patiently().until(() -> !fhir.patients(good).isEmpty());
        });
        if (fault == TIME_OUT) {
            System.out.printf(
                    Locale.ROOT,
                    "behind %d whose %s gets no answer%s: %.1f s%n",
                    bad,
                    onWrite ? "write" : "search",
                    isCold ? ", just after a start" : "",
                    seconds);
        }
        heal();
        return seconds;
    }

    private void toEveryone(int fault, boolean onWrite) throws InterruptedException {
        long held = gateway.count("held");
        inject("", fault, onWrite);
        gateway.send(IntStream.range(0, 5)
                .mapToObj(n -> Adt.update(Adt.newNumber(), "Everyone"))
                .toArray(String[]::new));
        Thread.sleep(fault == TIME_OUT ? 1500L * DEFAULT_TIME_OUT_SECONDS : 2000);
        heal();
        assertThat(gateway.count("held")).isEqualTo(held);
    }

    private void inject(String mark, int fault, boolean onWrite) {
        proxy.inject(
                Integer.MAX_VALUE,
                request -> request.isTransaction() == onWrite && request.body().contains(mark),
                request -> {
                    Thread.sleep(fault == TIME_OUT ? 1000L * DEFAULT_TIME_OUT_SECONDS + 500 : 0);
                    return fault == TIME_OUT ? Reply.NONE : Reply.outcome(fault, "injected");
                });
    }

    private void heal() {
        proxy.heal();
        Service.delivery(gateway, "resume");
        gateway.awaitDelivery();
    }
}
