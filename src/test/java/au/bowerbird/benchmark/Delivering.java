package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.intake.mllp.MllpClient;
import au.bowerbird.merge.Target;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.InstantType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;

/** A backlog of new patients to the real FHIR server, beside posting the same resources one transaction a patient. */
final class Delivering {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final int PATIENTS = 1000;
    private static final int WARM_UP_ROUNDS = 4;
    private static final int ROUNDS = 3;

    private Delivering() {}

    static void compare() throws Exception {
        String server = FhirServer.shared().url();
        Traffic traffic = new Traffic(5);
        try (Gateway gateway = Service.of(server).start()) {
            List<Double> ours = new ArrayList<>();
            List<Double> theirs = new ArrayList<>();
            for (int round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
                theirs.add(postOneByOne(server, transactions(traffic)));
                ours.add(drain(
                        gateway,
                        Stream.generate(traffic::registration).limit(PATIENTS).toList()));
            }
            Benchmark.ratio(
                    "backlog to the server, patients",
                    Benchmark.median(ours.subList(WARM_UP_ROUNDS, ours.size())),
                    "one transaction a patient",
                    Benchmark.median(theirs.subList(WARM_UP_ROUNDS, theirs.size())),
                    1.5);
            Benchmark.time(
                    "ACK to server at 20 messages a second, 99th percentile", slowestPercentile(gateway, traffic), 1);
            assertThat(gateway.count("held")).isZero();
        }
    }

    private static double drain(Gateway gateway, List<String> messages) throws Exception {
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

    private static double postOneByOne(String server, List<String> transactions) throws Exception {
        return transactions.size()
                / Benchmark.seconds(() -> {
                    for (String transaction : transactions) {
                        HttpRequest request = HttpRequest.newBuilder(URI.create(server))
                                .header("Content-Type", "application/fhir+json")
                                .header("Prefer", "return=minimal")
                                .POST(HttpRequest.BodyPublishers.ofString(transaction))
                                .build();
                        assertThat(HTTP.send(request, HttpResponse.BodyHandlers.discarding())
                                        .statusCode())
                                .isEqualTo(200);
                    }
                });
    }

    /** What the service writes for each patient: the Patient and Observation, created conditionally, and a Provenance. */
    private static List<String> transactions(Traffic traffic) throws IOException {
        IParser parser = FhirContext.forR4Cached().newJsonParser();
        List<Resource> resources = new ArrayList<>();
        Converting.convert(
                Converting.file(Stream.generate(traffic::registration).limit(PATIENTS)),
                json -> resources.add((Resource) parser.parseResource(json)));
        List<String> transactions = new ArrayList<>();
        for (int i = 0; i < resources.size(); i += 2) {
            Bundle bundle = new Bundle().setType(Bundle.BundleType.TRANSACTION);
            Provenance provenance = new Provenance().setRecordedElement(new InstantType("2026-03-01T09:00:00Z"));
            provenance.addAgent().getWho().setDisplay("benchmark");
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
                    .setMethod(Bundle.HTTPVerb.POST)
                    .setUrl("Provenance");
            transactions.add(parser.encodeResourceToString(bundle));
        }
        return transactions;
    }
}
