package au.bowerbird.benchmark;

import static au.bowerbird.harness.Gateway.patiently;

import au.bowerbird.harness.Adt;
import au.bowerbird.harness.FhirServer;
import au.bowerbird.harness.Gateway;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** A dropped extract into the journal, at two sizes, while its rows and live messages go to the real FHIR server. */
final class TakingFiles {
    private static final Duration GIVE_UP_AFTER = Duration.ofMinutes(15);

    private TakingFiles() {}

    static void atTenTimesTheSize() throws Exception {
        FhirServer fhir = FhirServer.shared();
        double usual = take(fhir, 100_000, new Traffic(7));
        double large = take(fhir, 1_000_000, new Traffic(8));
        System.out.printf(
                Locale.ROOT,
                "Ten times the rows took %.1f times as long (target 12: %s)%n",
                large / usual,
                large / usual <= 12 ? "met" : "MISSED");
    }

    private static double take(FhirServer fhir, int rows, Traffic traffic) throws Exception {
        Benchmark.progress("dropping a file of " + rows + " rows");
        try (Gateway gateway = Service.of(fhir.url()).start()) {
            gateway.deliver(Adt.update(Adt.newNumber(), "Warm"));
            Path written = gateway.dataFolder().resolve("extract.csv");
            try (Writer out = Files.newBufferedWriter(written)) {
                out.write(Traffic.CSV_HEADER + "\n");
                for (int row = 0; row < rows; row++) {
                    out.write(traffic.csvRow() + "\n");
                }
            }
            Path dropped = Files.move(written, gateway.dataFolder().resolve("inbox/extract.csv"));
            patiently().until(() -> !Files.exists(dropped));
            long claimed = System.currentTimeMillis();

            Path archive = gateway.dataFolder().resolve("archive/default");
            List<Double> acks = new ArrayList<>();
            List<Double> deliveries = new ArrayList<>();
            while (!Files.exists(archive) && System.currentTimeMillis() - claimed < GIVE_UP_AFTER.toMillis()) {
                String number = Adt.newNumber();
                acks.add(1 / Service.send(gateway.mllpPort(), 1, List.of(Adt.update(number, "Live"))));
                deliveries.add(Benchmark.seconds(
                        () -> patiently().pollInterval(Duration.ofMillis(200)).until(() -> !fhir.patients(number)
                                .isEmpty())));
                Thread.sleep(500);
            }
            double seconds = (Files.getLastModifiedTime(archive).toMillis() - claimed) / 1e3;
            System.out.printf(
                    Locale.ROOT,
                    "%,d rows journalled in %.1f s. Meanwhile %d live messages: ACK median %.3f s, worst %.3f s; on the server after median %.1f s, worst %.1f s%n",
                    Long.parseLong(gateway.journal("SELECT COUNT(*) FROM record WHERE lane = 'BULK'")
                            .get(0)),
                    seconds,
                    acks.size(),
                    Benchmark.median(acks),
                    Collections.max(acks),
                    Benchmark.median(deliveries),
                    Collections.max(deliveries));
            return seconds;
        }
    }
}
