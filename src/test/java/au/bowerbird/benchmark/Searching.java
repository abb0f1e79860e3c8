package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import au.bowerbird.harness.Adt;
import au.bowerbird.intake.Admission;
import au.bowerbird.intake.Frame;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.MemoryTarget;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import au.bowerbird.settings.Settings;
import au.bowerbird.source.Mappings;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** The console's searches and a patient's page, on a journal of a million records and on a hundredth of that. */
final class Searching {
    private static final int BLOCK = 1000;
    /** One patient whose pronouns change with every message. */
    private static final String RESTLESS = "RESTLESS1";

    private Searching() {}

    static void atAHundredTimesTheSize() throws Exception {
        var small = measure(10_000);
        var large = measure(1_000_000);
        System.out.printf(
                Locale.ROOT, "%-56s %9s %9s %9s%n", "milliseconds, of 5 requests", "10,000", "1,000,000", "slowest");
        large.forEach((page, times) -> System.out.printf(
                Locale.ROOT,
                "%-56s %9.0f %9.0f %9.0f%s%n",
                page,
                1000 * Benchmark.median(small.get(page)),
                1000 * Benchmark.median(times),
                1000 * Collections.max(times),
                Collections.max(times) > 1 ? "  (aim 1000: MISSED)" : ""));
    }

    private static Map<String, List<Double>> measure(int records) throws Exception {
        var times = new LinkedHashMap<String, List<Double>>();
        try (var gateway = Service.withNoServer()) {
            fill(gateway.dataFolder(), records);
            gateway.start();
            var usual =
                    gateway.read("/api/patients?q=2001234").at("/patients/0/id").asText();
            var restless = gateway.read("/api/patients?q=" + RESTLESS)
                    .at("/patients/0/id")
                    .asText();
            for (var page : List.of(
                    "/",
                    "/held",
                    "/quality",
                    "/patients/USUAL",
                    "/patients/RESTLESS?former=true",
                    "/patients?q=2001234",
                    "/patients?q=nguyen",
                    "/patients?q=zoe+muller",
                    "/patients?q=smith+nobody",
                    "/patients?q=s+m",
                    "/records",
                    "/records/5000",
                    "/records?number=2001234",
                    "/records?number=1",
                    "/records?patient=USUAL",
                    "/records?id=5000",
                    "/records?controlId=2000250-7",
                    "/records?source=pas@bench",
                    "/records?status=held",
                    "/records?from=2020-01-01&to=2099-01-01",
                    "/records?name=nguyen",
                    "/records?name=zoe+muller",
                    "/records?name=nobody",
                    "/records?type=a03",
                    "/records?text=dubbo",
                    "/records?text=V2001234",
                    "/records?text=pid+msh+bench",
                    "/records?text=bench&status=held",
                    "/records?text=bench&source=rare@test",
                    "/records?text=bench&number=2001234",
                    "/records?name=smith&type=a01&text=hobart&source=pas@bench&status=delivered",
                    "/audit?patient=2001234")) {
                var path = page.replace("USUAL", usual).replace("RESTLESS", restless);
                for (int i = 0; i < 5; i++) {
                    times.computeIfAbsent(page, unused -> new ArrayList<>()).add(Benchmark.seconds(() -> assertThat(
                                    gateway.get(path).statusCode())
                            .as(path)
                            .isEqualTo(200)));
                }
            }
        }
        return times;
    }

    /** Through the journal's own methods, with no FHIR server. Of most patients, only the admission reaches the ledger. */
    private static void fill(Path data, int records) {
        var settings = Settings.load(Path.of(""), Map.of("BOWERBIRD_DATA_DIR", data.toString()));
        var mapper = new Mapper(Mappings.load(Path.of("mappings"), null));
        var traffic = new Traffic(1);
        try (var journal = new Journal(settings, Clock.systemUTC())) {
            add(
                    journal,
                    mapper,
                    IntStream.range(0, BLOCK)
                            .mapToObj(i -> Adt.from(
                                    "RARE",
                                    1,
                                    Adt.person(RESTLESS, "Restless^Ru", "19800102"),
                                    Adt.pronouns(i % 2 == 0 ? "she/her" : "they/them")))
                            .toList(),
                    BLOCK);
            for (int done = BLOCK; done < records; done += BLOCK) {
                add(journal, mapper, traffic.adt(BLOCK), BLOCK / 4);
                if (done % 100_000 == 0) {
                    Benchmark.progress(done + " records journalled");
                }
            }
            double seconds = 0;
            for (boolean more = true; more; ) {
                long start = System.nanoTime();
                more = journal.text().advance(record -> Wording.of(record, mapper));
                seconds += (System.nanoTime() - start) / 1e9;
            }
            System.out.printf(
                    Locale.ROOT,
                    "%,d records indexed in %.0f s; the journal is %,d MB%n",
                    records,
                    seconds,
                    data.resolve("journal.db").toFile().length() >> 20);
        }
    }

    private static void add(Journal journal, Mapper mapper, List<String> messages, int merged) {
        var arrivals = messages.parallelStream()
                .map(message -> Admission.PLAIN.admit(
                        Frame.of(message.getBytes(UTF_8), "MLLP from 127.0.0.1"),
                        mapper,
                        Mappings.DEFAULT,
                        Lane.LIVE,
                        new Findings()))
                .toList();
        var ids = journal.appendAll(arrivals);
        var workspace =
                new Workspace(new MemoryTarget(), names -> Map.of(), Checker.NONE, new Workspace.Options(false));
        var outcomes = new ArrayList<Outcome>();
        for (int i = 0; i < messages.size(); i++) {
            long id = ids.get(i).orElseThrow();
            var trace = Trace.NONE;
            var changes = i < merged ? mapper.map(arrivals.get(i).incoming(), new Findings()) : null;
            if (changes != null) {
                trace = new Trace(
                        workspace
                                .apply(changes, new Findings(), id, Instant.now())
                                .differences(),
                        List.of(),
                        List.of(),
                        List.of());
            }
            outcomes.add(new Outcome(
                    id,
                    0,
                    i >= merged && id % 100 == 0 ? new Cause("INVALID", "PID", "held by the benchmark") : null,
                    List.of(),
                    trace,
                    Coverage.of(changes)));
        }
        try (var turn = journal.queue().takeTurn().orElseThrow()) {
            turn.finish(outcomes, workspace.ledgerChange());
        }
    }
}
