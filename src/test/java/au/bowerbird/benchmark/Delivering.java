package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.delivery.ReadyMade;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.merge.Target;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/** A backlog of new patients to the real FHIR server, beside posting the same resources in whatever way suits it best. */
final class Delivering {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final int PATIENTS = Benchmark.quickOr(600, 2000);
    private static final int WARM_UP_ROUNDS = Benchmark.quickOr(1, 20);
    private static final int ROUNDS = Benchmark.quickOr(1, 3);

    /** @param patients in each transaction */
    private record Way(int patients, int connections) {}

    private static final List<Way> WAYS = Benchmark.IS_QUICK
            ? List.of(new Way(50, 2), new Way(50, 4))
            : List.of(
                    new Way(10, 4),
                    new Way(50, 1),
                    new Way(50, 2),
                    new Way(50, 4),
                    new Way(50, 8),
                    new Way(200, 2),
                    new Way(200, 4));

    private Delivering() {}

    static void compare() throws Exception {
        Benchmark.progress("starting the FHIR server");
        String server = FhirServer.shared().url();
        Traffic traffic = new Traffic(5);
        try (Gateway gateway = Service.of(server).start()) {
            for (int round = 0; round < WARM_UP_ROUNDS; round++) {
                Benchmark.progress(
                        String.format(Locale.ROOT, "warmed up to %.0f patients a second", drain(gateway, traffic)));
            }
            Map<Way, Double> tried = new HashMap<>();
            for (Way way : WAYS) {
                tried.put(way, post(server, way, traffic));
                Benchmark.progress(String.format(Locale.ROOT, "%s gives %.0f", way, tried.get(way)));
            }
            Way best = Collections.max(WAYS, Comparator.comparing(tried::get));
            List<Double> ours = new ArrayList<>();
            List<Double> theirs = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                theirs.add(post(server, best, traffic));
                ours.add(drain(gateway, traffic));
            }
            Benchmark.ratio(
                    "backlog to the server, patients",
                    Benchmark.median(ours),
                    best.patients() + " at a time, " + best.connections() + " connections",
                    Benchmark.median(theirs),
                    0.85);
            if (!Benchmark.IS_QUICK) {
                Benchmark.time(
                        "ACK to server at 20 messages a second, 99th percentile",
                        slowestPercentile(gateway, traffic),
                        1);
            }
            assertThat(gateway.count("held")).isZero();
        }
    }

    private static double drain(Gateway gateway, Traffic traffic) throws Exception {
        List<String> messages =
                Stream.generate(traffic::registration).limit(PATIENTS).toList();
        Service.delivery(gateway, "pause");
        Service.send(gateway.mllpPort(), 8, messages);
        return messages.size()
                / Benchmark.seconds(() -> {
                    Service.delivery(gateway, "resume");
                    gateway.awaitDelivery();
                });
    }

    /** Takes the count of delivered records to say which have arrived, though workers may pass each other. */
    private static double slowestPercentile(Gateway gateway, Traffic traffic) throws Exception {
        List<String> messages = traffic.adt(1000).stream()
                .filter(message -> message.matches("(?s).*\\|V\\d*[0-5]\\|.*"))
                .toList();
        long before = gateway.count("delivered");
        List<Long> acknowledged = new ArrayList<>();
        List<Double> waits = new ArrayList<>();
        long start = System.nanoTime();
        try (MllpClient client = gateway.connect()) {
            while (waits.size() < messages.size() && System.nanoTime() - start < TimeUnit.MINUTES.toNanos(3)) {
                if (acknowledged.size() < messages.size()
                        && System.nanoTime() - start >= acknowledged.size() * 50_000_000L) {
                    client.send(messages.get(acknowledged.size()).getBytes(UTF_8));
                    client.receive();
                    acknowledged.add(System.nanoTime());
                }
                for (long delivered = gateway.count("delivered") - before; waits.size() < delivered; ) {
                    waits.add((System.nanoTime() - acknowledged.get(waits.size())) / 1e9);
                }
                Thread.sleep(10);
            }
        }
        return waits.stream().sorted().toList().get(messages.size() * 99 / 100);
    }

    private static double post(String server, Way way, Traffic traffic) throws Exception {
        List<Callable<Integer>> posts = transactions(traffic, way.patients()).stream()
                .map(transaction -> HttpRequest.newBuilder(URI.create(server))
                        .header("Content-Type", "application/fhir+json")
                        .header("Prefer", "return=minimal")
                        .POST(HttpRequest.BodyPublishers.ofString(transaction))
                        .build())
                .<Callable<Integer>>map(request -> () -> HTTP.send(request, HttpResponse.BodyHandlers.discarding())
                        .statusCode())
                .toList();
        ExecutorService connections = Executors.newFixedThreadPool(way.connections());
        try {
            return PATIENTS
                    / Benchmark.seconds(() -> {
                        for (Future<Integer> status : connections.invokeAll(posts)) {
                            assertThat(status.get()).isEqualTo(200);
                        }
                    });
        } finally {
            connections.shutdown();
        }
    }

    /** What the service writes for each patient: the Patient and Observation, created conditionally, and a Provenance. */
    private static List<String> transactions(Traffic traffic, int patientsInEach) throws IOException {
        IParser parser = FhirContext.forR4Cached().newJsonParser();
        List<Resource> resources = new ArrayList<>();
        Converting.convert(
                Converting.file(Stream.generate(traffic::registration).limit(PATIENTS)),
                json -> resources.add((Resource) parser.parseResource(json)));
        List<Bundle> transactions = new ArrayList<>();
        for (int i = 0; i < resources.size(); i += 2) {
            if (i / 2 % patientsInEach == 0) {
                transactions.add(new Bundle().setType(Bundle.BundleType.TRANSACTION));
            }
            Bundle bundle = Iterables.getLast(transactions);
            Provenance provenance = ReadyMade.provenance(i);
            ((Observation) resources.get(i + 1))
                    .getSubject()
                    .setReference("urn:uuid:" + resources.get(i).getIdPart());
            for (Resource resource : resources.subList(i, i + 2)) {
                String url = "urn:uuid:" + resource.getIdPart();
                provenance.addTarget().setReference(url);
                bundle.addEntry()
                        .setFullUrl(url)
                        .setResource(resource.setIdElement(null))
                        .getRequest()
                        .setMethod(Bundle.HTTPVerb.POST)
                        .setUrl(resource.fhirType())
                        .setIfNoneExist("identifier=" + Target.keysOf(resource).get(0));
            }
            bundle.addEntry()
                    .setResource(provenance)
                    .getRequest()
                    .setMethod(Bundle.HTTPVerb.PUT)
                    .setUrl("Provenance/" + provenance.getIdPart());
        }
        return transactions.stream().map(parser::encodeResourceToString).toList();
    }
}
