package au.bowerbird.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Key;
import au.bowerbird.harness.Postgres;
import au.bowerbird.merge.Conflict;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** The journal's queries for operators, on both databases. */
@ParameterizedClass
@ValueSource(strings = {"SQLite", "PostgreSQL"})
class OperationsTest {
    private static final Instant START = Instant.parse("2025-03-01T00:00:00Z");
    private static final Cause INVALID = new Cause("INVALID", "PID-7", "not a date");
    private static final Key PATIENT = new Key("urn:mrn", "A");
    private static final Conflict CONFLICT =
            new Conflict(PATIENT, new Conflict.Side("F", "Female", "pas"), new Conflict.Side("M", "Male", "lab"));

    private final Map<String, String> environment;
    private Instant now = START;
    private Journal journal;

    OperationsTest(String database) {
        environment = database.equals("SQLite") ? Map.of() : Map.of("BOWERBIRD_DATABASE_URL", Postgres.newDatabase());
    }

    @BeforeEach
    void open(@TempDir Path home) {
        InstantSource time = () -> now;
        journal = new Journal(Settings.load(home, environment), time.withZone(ZoneOffset.UTC));
    }

    @AfterEach
    void close() {
        journal.close();
    }

    @Test
    void aSearchAgreesWithFilteringEveryRecord() {
        var random = new Random(1);
        var all = new ArrayList<Entry>();
        for (int i = 0; i < 40; i++) {
            now = START.plusSeconds(i);
            long id = add("s" + random.nextInt(2), "n" + random.nextInt(3));
            if (random.nextBoolean()) {
                finish(new Outcome(id, 0, random.nextBoolean() ? INVALID : null, List.of(), Trace.NONE));
            }
            all.add(0, journal.records().find(id).orElseThrow());
        }
        for (int i = 0; i < 100; i++) {
            var number = random.nextInt(3) == 0 ? "n1" : null;
            var control = random.nextInt(3) == 0 ? "control-n1" : null;
            var source = random.nextBoolean() ? "s0" : null;
            var status = random.nextBoolean()
                    ? List.of(Status.PENDING, Status.DELIVERED, Status.HELD).get(random.nextInt(3))
                    : null;
            var from = START.plusSeconds(random.nextInt(20) - 5);
            var to = from.plusSeconds(random.nextInt(60));
            long before = 20L + random.nextInt(30);

            assertThat(journal.records().search(new Criteria(number, control, source, status, from, to, before, 5)))
                    .isEqualTo(all.stream()
                            .filter(entry -> (number == null && control == null)
                                    || entry.heading().controlId().equals("control-n1"))
                            .filter(entry -> source == null || entry.source().equals(source))
                            .filter(entry -> status == null || entry.status() == status)
                            .filter(entry -> !entry.receivedAt().isBefore(from)
                                    && entry.receivedAt().isBefore(to)
                                    && entry.id() < before)
                            .limit(5)
                            .toList());
        }
    }

    @Test
    void aGroupOfHeldRecordsEndsAtTheOneThatWasSeen() {
        var ids = Stream.of("pas", "lab", "pas", "pas")
                .map(source -> finish(new Outcome(add(source, "A"), 0, INVALID, List.of(), Trace.NONE)))
                .toList();

        assertThat(journal.held().groups(10))
                .map(group -> group.newest().id() + " " + group.records())
                .containsExactly(ids.get(3) + " 3", ids.get(1) + " 1");
        assertThat(journal.held().idsLike(ids.get(2))).containsExactly(ids.get(0), ids.get(2));
        assertThat(journal.mending().replay(journal.held().ids())).containsExactlyElementsOf(ids);
        assertThat(journal.records().find(ids.get(3)).orElseThrow().replays()).isEqualTo(1);
    }

    @Test
    void aReplayReplacesWhatARecordCountedForAndStartsItsWaitAfresh() {
        var unmapped = new Finding(Finding.Kind.UNMAPPED_CODE, "PID-8", "not mapped", "sex-at-birth", "I");
        long id = finish(new Outcome(add("pas", "A"), 0, null, List.of(unmapped), Trace.NONE, Coverage.read("KKMMMM")));
        assertThat(journal.quality().unmappedCodes(10))
                .containsExactly(new Quality.Unmapped("pas", "sex-at-birth", "I", 1, id));
        now = START.plusSeconds(3600);

        journal.mending().replay(journal.quality().idsWithCode("pas", "sex-at-birth", "I"));

        assertThat(journal.counts().oldestPending(Lane.LIVE)).hasValue(now);
        finish(new Outcome(id, 1, null, List.of(), Trace.NONE, Coverage.read("KDMMMM")));
        assertThat(journal.quality().unmappedCodes(10)).isEmpty();
        assertThat(journal.quality().coverage())
                .containsExactly(new Quality.Covered("pas", Coverage.read("KDMMMM"), 1));
    }

    @Test
    void aConflictIsOpenUntilItsDecisionIsOnItsWayAndAgainIfThatIsHeld() {
        conflict(add("lab", "A"));
        long queuedEarlier = add("lab", "A");
        long conflict = journal.conflicts().list(10).get(0).id();

        long decision = journal.conflicts()
                .decide(conflict, open -> arrival("operator", "A"))
                .orElseThrow();
        conflict(queuedEarlier);

        assertThat(journal.conflicts().count()).isZero();
        assertThat(journal.conflicts().decide(conflict, open -> arrival("operator", "A")))
                .isEmpty();
        finish(new Outcome(decision, 0, INVALID, List.of(), Trace.NONE));
        assertThat(journal.conflicts().list(10)).map(Conflicts.Open::other).containsExactly(CONFLICT.other());
    }

    @Test
    void anOpenConflictAndTheAuditTrailOutlastTheirRecord() {
        long id = conflict(add("lab", "A"));
        journal.audit().note("ann", "viewed", List.of(id), "");
        journal.audit().note("bob", "paused", "delivery");
        now = START.plus(Duration.ofDays(2));

        assertThat(journal.retention().purge(Duration.ofDays(1))).isEqualTo(1);

        assertThat(journal.conflicts().count()).isEqualTo(1);
        assertThat(journal.audit().lines(null, id, Long.MAX_VALUE, 10))
                .map(Audit.Line::user)
                .containsExactly("ann");
        assertThat(journal.audit().lines("bob", null, Long.MAX_VALUE, 10))
                .containsExactly(new Audit.Line(2, START, "bob", "paused", null, "delivery"));
    }

    private long conflict(long id) {
        return finish(
                new Outcome(id, 0, null, List.of(), new Trace(List.of(), List.of(CONFLICT), List.of(), List.of())));
    }

    private long add(String source, String number) {
        return journal.append(arrival(source, number)).orElseThrow();
    }

    private static Arrival arrival(String source, String number) {
        var raw = UUID.randomUUID().toString().getBytes(UTF_8);
        return Arrival.accepted(
                new Incoming(Format.HL7, raw, source),
                new Heading(number.equals("n2") ? Lane.BULK : Lane.LIVE, "test", "ADT^A08", "control-" + number),
                List.of(new Key(PATIENT.system(), number)),
                Fingerprint.of(raw));
    }

    private long finish(Outcome outcome) {
        try (var turn = journal.queue().takeTurn().orElseThrow()) {
            turn.finish(List.of(outcome));
        }
        return outcome.id();
    }
}
