package au.bowerbird.faultrun;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.harness.FaultProxy;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.Provenance;
import org.hl7.fhir.r4.model.Resource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Kills the service and upsets the FHIR server while messages flow. The server must end as the model says. */
class FaultRunIT {
    private static final int MESSAGES = Integer.getInteger("fault-run.messages", 400);
    private static final int KILLS = Integer.getInteger("fault-run.kills", 1);
    private static final long SEED = Long.getLong("fault-run.seed", 1);
    private static final Duration TIMEOUT = Duration.ofSeconds(8);

    private final FhirServer fhir = FhirServer.shared();
    private final FaultProxy proxy = new FaultProxy(fhir.url());
    private final Weather weather = new Weather(proxy, SEED, TIMEOUT, MESSAGES > 1000 ? 3 : 1);
    private final Traffic traffic = new Traffic(SEED, MESSAGES, MESSAGES / 10);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Gateway> nodes = new ArrayList<>();

    /** Senders keep only so far ahead of delivery, so that every kill finds both at work. */
    private final int lead = MESSAGES / (KILLS + 1) / 2;

    private final AtomicInteger sent = new AtomicInteger();
    private volatile long delivered;

    @AfterEach
    void stopEverything() {
        threads.shutdownNow();
        nodes.forEach(Gateway::close);
        proxy.close();
    }

    @Test
    void oneNodeOnSqliteLosesDoublesAndReordersNothing() throws Exception {
        nodes.add(node().start());

        run().forEach(this::assertNeverWentBack);
    }

    @Test
    void twoNodesOnPostgresqlDoTheSameThoughOneIsKilledForGood() throws Exception {
        var database = Postgres.newDatabase();
        nodes.add(node().with("BOWERBIRD_DATABASE_URL", database));
        nodes.add(node().with("BOWERBIRD_DATABASE_URL", database));
        nodes.parallelStream().forEach(Gateway::start);

        run().forEach(this::assertNeverWentBack);
    }

    /** An injected conflict has a record taken back, so a patient's history may step back on the way. */
    @Test
    @EnabledIfSystemProperty(named = "fault-run.messages", matches = ".+")
    void recordsThatGoInPartsEndTheSame() throws Exception {
        nodes.add(node().with("BOWERBIRD_FHIR_BUNDLE_ENTRIES", "4").start());

        run();
    }

    private Gateway node() {
        return new Gateway(proxy.url())
                .with("BOWERBIRD_FHIR_TIMEOUT", TIMEOUT.toMillis() + "ms")
                .with("BOWERBIRD_FHIR_BATCH_SIZE", MESSAGES > 1000 ? "50" : "20");
    }

    /** Gives the patients. */
    private List<Resource> run() throws Exception {
        proxy.behave(weather);
        var senders = new ArrayList<Future<?>>();
        traffic.connections().forEach(messages -> senders.add(threads.submit(() -> sendAll(messages))));
        var random = new Random(SEED);
        for (int left = KILLS - 1; left >= 0; left--) {
            awaitDelivered((long) MESSAGES * (KILLS - left) / (KILLS + 1));
            Thread.sleep(random.nextInt(1 << random.nextInt(10)));
            var victim = nodes.get((left + 1) % nodes.size());
            victim.kill();
            if (left > 0 || nodes.size() == 1) {
                victim.start();
            }
        }
        awaitDelivered(MESSAGES);
        for (var sender : senders) {
            sender.get();
        }
        System.out.printf(
                "%d messages, %d nodes, %d kills, faults %s%n", MESSAGES, nodes.size(), KILLS, weather.injected());

        assertThat(nodes.get(0).count("delivered")).isEqualTo(MESSAGES);
        assertThat(nodes.get(0).count("pending")).isZero();
        return assertServerMatchesModel().stream()
                .filter(Patient.class::isInstance)
                .toList();
    }

    /** As an interface engine does: sends each message until it is acknowledged, to whichever node is up. */
    private Void sendAll(List<String> messages) throws InterruptedException {
        int node = 0;
        int next = 0;
        while (next < messages.size()) {
            try (var client = nodes.get(node++ % nodes.size()).connect()) {
                for (int run = 0; run < 7 && next < messages.size(); run++, next++) {
                    while (sent.get() > delivered + lead) {
                        Thread.sleep(10);
                    }
                    client.send(messages.get(next).getBytes(UTF_8));
                    if (!new String(client.receive(), UTF_8).contains("MSA|AA|")) {
                        break;
                    }
                    sent.incrementAndGet();
                }
            } catch (IOException down) {
                Thread.sleep(100);
            }
        }
        return null;
    }

    /** Fails if delivery stands still. */
    private void awaitDelivered(long count) {
        var node = nodes.get(0);
        while (delivered < count) {
            delivered = Gateway.patiently().until(() -> node.count("delivered"), now -> now > delivered);
            assertThat(node.count("held") + node.count("refused"))
                    .as(node.log())
                    .isZero();
        }
    }

    private List<Resource> assertServerMatchesModel() {
        var stored = onServer();
        traffic.model()
                .check(
                        traffic.prefix,
                        stored.stream()
                                .filter(resource -> !(resource instanceof Provenance))
                                .toList());
        assertThat(stored.stream()
                        .filter(Provenance.class::isInstance)
                        .map(FaultRunIT::recordOf)
                        .toList())
                .doesNotHaveDuplicates()
                .hasSizeGreaterThan(MESSAGES * 9 / 10);
        assertThat(fhir.search(Practitioner.class, "_count=1000&family=Teal"))
                .map(doctor -> doctor.getIdentifierFirstRep().getValue())
                .filteredOn(number -> number.startsWith("FAULT"))
                .isNotEmpty()
                .doesNotHaveDuplicates();
        System.out.printf("The server's %d resources are as the model says%n", stored.size());
        return stored;
    }

    private List<Resource> onServer() {
        var found = new LinkedHashMap<String, Resource>();
        for (var numbers : Lists.partition(traffic.numbers(), 10)) {
            var query = "Patient?_count=100&_revinclude=*&_revinclude:iterate=Provenance:target&identifier=";
            fhir.search(query + String.join(",", numbers))
                    .forEach(resource -> found.put(resource.fhirType() + "/" + resource.getIdPart(), resource));
        }
        return List.copyOf(found.values());
    }

    private void assertNeverWentBack(Resource patient) {
        var streetNumbers = fhir.search("Patient/" + patient.getIdPart() + "/_history?_count=100").stream()
                .map(Patient.class::cast)
                .filter(Patient::hasAddress)
                .map(version -> version.getAddressFirstRep().getLine().get(0).getValue())
                .map(line -> Integer.parseInt(line.substring(0, line.indexOf(' '))))
                .toList();
        assertThat(Lists.reverse(streetNumbers)).as(patient.getId()).isSorted();
    }

    private static String recordOf(Resource provenance) {
        return ((Provenance) provenance).getEntityFirstRep().getWhat().getDisplay();
    }
}
