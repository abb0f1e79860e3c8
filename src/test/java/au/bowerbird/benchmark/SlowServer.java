package au.bowerbird.benchmark;

import static au.bowerbird.harness.Gateway.patiently;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Files to the real server, behind a proxy that delays each entry of any number of bundles at once, from two nodes and from one. */
final class SlowServer {
    private static final int ROWS = 3000;
    private static final int MILLIS_AN_ENTRY = 20;
    /** Four JVMs compile on the same cores, and the rate climbs for about ten files. */
    private static final int WARM_UPS = Benchmark.quickOr(0, 10);

    private static final int ROUNDS = Benchmark.quickOr(1, 3);

    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Traffic traffic = new Traffic(9);
    private final LongAdder nanosInFlight = new LongAdder();

    private final boolean isOnTop;

    private SlowServer(boolean isOnTop) {
        this.isOnTop = isOnTop;
    }

    /** A bundle is answered after 20 ms an entry, or when the real server has answered, if that is later. */
    static void compare() throws Exception {
        new SlowServer(false).run();
    }

    /** The real server's time comes on top. It grows with the load, so two nodes meet a slower server than one does. */
    static void withTheDelayOnTop() throws Exception {
        new SlowServer(true).run();
    }

    private void run() throws Exception {
        String database = Postgres.newDatabase();
        try (Gateway one = node(database);
                Gateway two = node(database)) {
            one.start();
            two.start();
            proxy.behave(this::slowly);
            for (int round = 0; round < WARM_UPS; round++) {
                rate(one, "two nodes, warming up");
            }
            double ofTwo = medianRate(one, "two nodes");
            two.stop();
            Benchmark.ratio("rows at 20 ms an entry, two nodes", ofTwo, "one node", medianRate(one, "one node"), 1.7);
            one.stop();
            rate(one.start(), "one node, just after a start");
            one.stop();
            two.start();
            rate(one.start(), "two nodes, just after a start");
        }
    }

    private double medianRate(Gateway gateway, String nodes) throws Exception {
        List<Double> rates = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            rates.add(rate(gateway, nodes));
        }
        return Benchmark.median(rates);
    }

    private Gateway node(String database) {
        return Service.of(proxy.url()).with("BOWERBIRD_DATABASE_URL", database);
    }

    private FaultProxy.Reply slowly(FaultProxy.Request request) throws IOException, InterruptedException {
        if (!request.isTransaction()) {
            return proxy.forward(request);
        }
        long start = System.nanoTime();
        long delay = TimeUnit.MILLISECONDS.toNanos(
                (long) MILLIS_AN_ENTRY * StringUtils.countMatches(request.body(), "\"request\":"));
        TimeUnit.NANOSECONDS.sleep(isOnTop ? delay : 0);
        FaultProxy.Reply reply = proxy.forward(request);
        TimeUnit.NANOSECONDS.sleep(start + delay - System.nanoTime());
        nanosInFlight.add(request.body().contains("Live") ? 0 : System.nanoTime() - start);
        return reply;
    }

    private void queue(Gateway gateway) {
        Service.delivery(gateway, "pause");
        String file = Stream.concat(
                        Stream.of(Traffic.CSV_HEADER),
                        Stream.generate(traffic::csvRow).limit(ROWS))
                .collect(Collectors.joining("\n"));
        gateway.http(gateway.request("/api/files?name=extract.csv").POST(BodyPublishers.ofString(file)));
        patiently().until(() -> gateway.count("pending") == ROWS);
        Service.delivery(gateway, "resume");
    }

    private double rate(Gateway gateway, String nodes) throws Exception {
        List<Double> waits = new ArrayList<>();
        queue(gateway);
        nanosInFlight.reset();
        double seconds = Benchmark.seconds(() -> {
            while (gateway.count("pending") > 0) {
                String number = Adt.newNumber();
                gateway.send(Adt.update(number, "Live"));
                waits.add(Benchmark.seconds(
                        () -> patiently().until(() -> !fhir.patients(number).isEmpty())));
                Thread.sleep(400);
            }
        });
        System.out.printf(
                Locale.ROOT,
                "%s: %.0f rows/s, with %.1f of the file's transactions in flight on average (target 3)%n",
                nodes,
                ROWS / seconds,
                nanosInFlight.sum() / 1e9 / seconds);
        Benchmark.time(
                nodes + ": the slowest of " + waits.size() + " live messages meanwhile", Collections.max(waits), 2);
        return ROWS / seconds;
    }
}
