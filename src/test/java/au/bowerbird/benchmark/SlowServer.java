package au.bowerbird.benchmark;

import static au.bowerbird.harness.Gateway.patiently;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * A file to the real server, behind a proxy that delays each entry of any number of bundles at once, from two nodes and
 * from one. The longer delay shows how nodes add up when the cores, which the server shares, are not the limit.
 */
final class SlowServer {
    private record Load(int rows, int millisAnEntry) {}

    private static final Load UNDELAYED = new Load(3000, 0);
    private static final List<Load> LOADS = List.of(new Load(3000, 20), new Load(3000, 80));
    /** Three JVMs compile on the same cores, and the rate climbs for about seven files. */
    private static final int WARM_UPS = 7;

    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Traffic traffic = new Traffic(9);
    private final LongAdder nanosInFlight = new LongAdder();

    static void compare() throws Exception {
        new SlowServer().run();
    }

    private void run() throws Exception {
        String database = Postgres.newDatabase();
        try (Gateway one = node(database);
                Gateway two = node(database)) {
            one.start();
            two.start();
            for (int round = 0; round < WARM_UPS; round++) {
                queue(one, UNDELAYED);
                double seconds = Benchmark.seconds(() -> patiently()
                        .atMost(Duration.ofMinutes(10))
                        .pollInterval(Duration.ofMillis(250))
                        .until(() -> one.count("pending") == 0));
                System.out.printf(
                        Locale.ROOT,
                        "two nodes with no delay, which is all that these cores can do: %.0f/s%n",
                        UNDELAYED.rows() / seconds);
            }
            Map<Load, Double> ofTwo = new HashMap<>();
            for (Load load : LOADS) {
                ofTwo.put(load, rate(one, "two nodes", load));
            }
            two.stop();
            for (Load load : LOADS) {
                Benchmark.ratio(
                        "rows at " + load.millisAnEntry() + " ms an entry, two nodes",
                        ofTwo.get(load),
                        "one node",
                        rate(one, "one node", load),
                        1.7);
            }
        }
    }

    private Gateway node(String database) {
        return Service.of(proxy.url()).with("BOWERBIRD_DATABASE_URL", database);
    }

    private FaultProxy.Reply slowly(FaultProxy.Request request, Load load) throws IOException, InterruptedException {
        if (!request.isTransaction()) {
            return proxy.forward(request);
        }
        long start = System.nanoTime();
        Thread.sleep((long) load.millisAnEntry() * StringUtils.countMatches(request.body(), "\"request\":"));
        FaultProxy.Reply reply = proxy.forward(request);
        nanosInFlight.add(request.body().contains("Live") ? 0 : System.nanoTime() - start);
        return reply;
    }

    private void queue(Gateway gateway, Load load) {
        Service.delivery(gateway, "pause");
        String file = Stream.concat(
                        Stream.of(Traffic.CSV_HEADER),
                        Stream.generate(traffic::csvRow).limit(load.rows()))
                .collect(Collectors.joining("\n"));
        gateway.http(gateway.request("/api/files?name=extract.csv").POST(BodyPublishers.ofString(file)));
        patiently().until(() -> gateway.count("pending") == load.rows());
        Service.delivery(gateway, "resume");
    }

    private double rate(Gateway gateway, String nodes, Load load) throws Exception {
        String name = nodes + " at " + load.millisAnEntry() + " ms";
        List<Double> waits = new ArrayList<>();
        proxy.behave(request -> slowly(request, load));
        queue(gateway, load);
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
                "%s: %.1f of the file's transactions in flight on average (target 3)%n",
                name,
                nanosInFlight.sum() / 1e9 / seconds);
        Benchmark.time(
                name + ": the slowest of " + waits.size() + " live messages meanwhile", Collections.max(waits), 2);
        return load.rows() / seconds;
    }
}
