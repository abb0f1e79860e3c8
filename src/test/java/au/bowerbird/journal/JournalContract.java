package au.bowerbird.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.search.TextIndex;
import au.bowerbird.ledger.Ledger;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Conflict;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Wording;
import au.bowerbird.settings.Settings;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the journal promises, on whichever database. */
abstract class JournalContract {
    static final Instant START = Instant.parse("2025-03-01T00:00:00Z");
    static final Cause CAUSE = new Cause("INVALID", "PID-7", "not a date");

    @TempDir
    Path home;

    final Map<String, String> environment = new HashMap<>();
    Journal journal;

    abstract Map<String, String> database();

    @BeforeEach
    void openEmpty() {
        environment.putAll(database());
        journal = open(0);
    }

    @AfterEach
    void close() {
        if (journal != null) { // the test may have skipped for want of its database
            journal.close();
        }
    }

    @Test
    void aRecordOutlastsARestartByteForByte() {
        byte[] raw = {0, 1, (byte) 0xE9, '\r', (byte) 0xFF};
        long id = journal.append(arrival(Lane.LIVE, raw, "A")).orElseThrow();

        reopen(1);

        assertThat(journal.records().raw(id)).hasValue(raw);
        var entry = journal.records().find(id).orElseThrow();
        assertThat(entry.status()).isEqualTo(Status.PENDING);
        assertThat(entry.receivedAt()).isEqualTo(START);
        assertThat(entry.heading()).isEqualTo(new Heading(Lane.LIVE, "test", "ADT^A08", "1"));
    }

    @Test
    void anExactResendIsKeptOnce() {
        var arrival = arrival(Lane.LIVE, "same".getBytes(UTF_8), "A");

        assertThat(journal.appendAll(List.of(arrival, arrival)))
                .map(OptionalLong::isPresent)
                .containsExactly(true, false);
        assertThat(journal.append(arrival)).isEmpty();
        assertThat(journal.counts().byStatus()).containsEntry(Status.PENDING, 1L);
    }

    @Test
    void aRefusedRecordDoesNotMakeItsResendARepeat() {
        var arrival = arrival(Lane.LIVE, "same".getBytes(UTF_8), "A");
        long refused = journal.append(Arrival.refused(arrival.incoming(), arrival.heading(), CAUSE))
                .orElseThrow();

        assertThat(journal.append(arrival)).isPresent();
        assertThat(journal.records().find(refused).orElseThrow().cause()).isEqualTo(CAUSE);
        assertThat(journal.mending().replay(List.of(refused))).isEmpty();
    }

    @Test
    void hostileTextIsStoredWithoutFailingTheCommit() {
        var text = "\0'; DROP TABLE record; --" + "é".repeat(10_000);
        var arrival = Arrival.accepted(
                new Incoming(Format.HL7, new byte[0], text),
                new Heading(Lane.LIVE, text, text, text),
                List.of(new Key(text, text)),
                Fingerprint.of());

        long id = journal.append(arrival).orElseThrow();

        assertThat(journal.records().search(new Criteria(text, null, null, null, null, null, Long.MAX_VALUE, 10)))
                .map(Entry::id)
                .containsExactly(id);
    }

    @Test
    void threadsThatShareCommitsEachGetTheirOwnRecord() throws Exception {
        var threads = Executors.newFixedThreadPool(8);
        var appends = IntStream.range(0, 200)
                .<Callable<Long>>mapToObj(n -> () -> journal.append(arrival(Lane.LIVE, new byte[] {(byte) n}, "A"))
                        .orElseThrow())
                .toList();

        var ids = threads.invokeAll(appends);
        threads.shutdown();

        for (int n = 0; n < 200; n++) {
            assertThat(journal.records().raw(ids.get(n).get())).hasValue(new byte[] {(byte) n});
        }
        assertThat(journal.counts().byStatus()).containsEntry(Status.PENDING, 200L);
    }

    @Test
    void nothingIsAppendedToANearlyFullDisk() {
        environment.put("BOWERBIRD_DATA_MIN_FREE", "999999G");
        reopen(0);

        assertThatThrownBy(() -> add(Lane.LIVE, "A"))
                .isInstanceOf(JournalException.class)
                .hasMessageContaining("free");
        assertThatThrownBy(journal::requireWritable).isInstanceOf(JournalException.class);
    }

    @Test
    void liveRecordsOvertakeBulkOnesOfOtherPatients() {
        long bulk = add(Lane.BULK, "A");
        add(Lane.BULK, "B");
        long live = add(Lane.LIVE, "C");

        assertThat(next(1)).containsExactly(live);
        assertThat(next(2)).containsExactly(bulk, live);
    }

    @Test
    void aLiveRecordBringsItsPatientsEarlierRecordsEvenThroughAMerge() {
        add(Lane.BULK, "other");
        long oldNumber = add(Lane.BULK, "A");
        long merge = add(Lane.BULK, "A", "B");
        long live = add(Lane.LIVE, "B");

        assertThat(next(3)).containsExactly(oldNumber, merge, live);
        assertThat(next(2)).containsExactly(oldNumber, merge);
        assertThat(next(1)).containsExactly(oldNumber);
    }

    @Test
    void aLargeRecordGoesAlone() {
        long large = journal.append(arrival(Lane.LIVE, new byte[5 << 20], "A")).orElseThrow();
        add(Lane.LIVE, "B");

        assertThat(next(10)).containsExactly(large);
    }

    @Test
    void aRecordSetAsideKeepsItsPatientsLaterRecordsWaiting() {
        long setAside = add(Lane.LIVE, "A");
        add(Lane.LIVE, "A", "B");
        add(Lane.LIVE, "B");
        long other = add(Lane.LIVE, "C");

        assertThat(next(1, setAside)).containsExactly(other);
    }

    @Test
    void anOutcomeIsKeptWithItsFindingsAndTrace() {
        long id = add(Lane.LIVE, "A");
        var finding = new Finding(Finding.Kind.UNMAPPED_CODE, "PID-8", "'Q' is unknown", "administrative-sex", "Q");
        var side = new Conflict.Side("248152002", "Female", "pas");
        var trace = new Trace(
                List.of(new Applied.Difference("Patient/1", "gender", "male", "other", "PID-8")),
                List.of(new Conflict(new Key("urn:mrn", "A"), side, side)),
                List.of("{}"),
                List.of("{}"));

        finish(new Outcome(id, 0, null, List.of(finding), trace));

        assertThat(journal.records().findings(id)).containsExactly(finding);
        assertThat(journal.records().traces(id)).containsExactly(trace);
        assertThat(journal.counts().bySource()).singleElement().satisfies(source -> {
            assertThat(source.records()).containsEntry(Status.DELIVERED, 1L).containsEntry(Status.PENDING, 0L);
            assertThat(source.lastHeard()).isEqualTo(START);
        });
        assertThat(journal.counts().oldestPending(Lane.LIVE)).isEmpty();
    }

    @Test
    void anAttemptStaysInDoubtUntilItsRecordsAreFinished() {
        var outcomes = List.of(new Outcome(add(Lane.LIVE, "A"), 0, CAUSE, List.of(), Trace.NONE));
        long attempt;
        try (var turn = turn()) {
            attempt = turn.attempt(outcomes);
        }
        reopen(0);

        try (var turn = turn()) {
            assertThat(turn.attemptsInDoubt()).containsExactly(attempt);
            assertThat(turn.outcomesOf(attempt)).isEqualTo(outcomes);
            turn.finish(outcomes);
            assertThat(turn.attemptsInDoubt()).isEmpty();
        }
    }

    @Test
    void aReplayTakesThePatientsLaterRecordsAndNoOthers() {
        delivered("A", "B");
        long held = held("A");
        delivered("C");
        long later = delivered("B");
        long discarded = held("A");
        assertThat(journal.mending().discard(List.of(discarded))).containsExactly(discarded);

        assertThat(journal.mending().replay(List.of(held))).hasSize(2);

        assertThat(next(10)).containsExactly(held, later);
        assertThat(journal.counts().byStatus())
                .containsAllEntriesOf(
                        Map.of(Status.PENDING, 2L, Status.DELIVERED, 2L, Status.HELD, 0L, Status.DISCARDED, 1L));
    }

    @Test
    void aRecordInFlightDuringAReplayGoesAgainAfterIt() {
        long held = held("A");
        long inFlight = add(Lane.LIVE, "A");

        journal.mending().replay(List.of(held));
        finish(new Outcome(inFlight, 0, null, List.of(), Trace.NONE));

        assertThat(next(10)).containsExactly(held, inFlight);
    }

    @Test
    void onlyAHeldRecordCanBeDiscarded() {
        assertThat(journal.mending().discard(List.of(add(Lane.LIVE, "A")))).isEmpty();
        assertThat(journal.mending().discard(List.of(delivered("B")))).isEmpty();
    }

    @Test
    void purgingSparesWhatIsPendingHeldYoungOrNeededForAReplay() {
        long merge = delivered("A", "B");
        long held = held("A");
        long needed = delivered("B");
        long old = delivered("C");
        long pending = add(Lane.LIVE, "D");
        reopen(31);
        long young = delivered("E");

        assertThat(journal.retention().purge(Duration.ofDays(30))).isEqualTo(2);

        assertThat(List.of(merge, old)).allMatch(id -> journal.records().raw(id).isEmpty());
        assertThat(List.of(held, needed, pending, young))
                .allMatch(id -> journal.records().raw(id).isPresent());
        assertThat(journal.counts().byStatus()).containsEntry(Status.DELIVERED, 2L);
        journal.mending().replay(List.of(held));
        assertThat(next(10)).containsExactly(held, needed, pending);
    }

    @Test
    void aGroupOutlastsTheRecordThatJoinedIt() {
        delivered("A", "B");
        reopen(31);
        assertThat(journal.retention().purge(Duration.ofDays(30))).isEqualTo(1);
        long bulk = add(Lane.BULK, "A");
        long live = add(Lane.LIVE, "B");

        assertThat(next(1)).containsExactly(bulk);
        assertThat(journal.records().search(new Criteria("A", null, null, null, null, null, Long.MAX_VALUE, 10)))
                .map(Entry::id)
                .containsExactly(live, bulk);
    }

    @Test
    void aLinkThatOnlyTheServerRevealsChangesTheOrder() {
        long bulk = add(Lane.BULK, "A");
        long live = add(Lane.LIVE, "B");
        var revealed = Map.of(live, Set.of(new Key("URN:MRN", "A")));

        try (var turn = turn()) {
            assertThat(List.of(turn.join(revealed), turn.join(revealed))).containsExactly(true, false);
        }

        assertThat(next(1)).containsExactly(bulk);
    }

    @Test
    void theLedgerCommitsWithTheOutcomeAndOutlastsRetention() {
        var change = new LedgerChange(
                List.of(new Ledger.Page("page", "Patient/1", "{\"name\":\"Zoë\\u0000\"}")), List.of(), Map.of());
        var outcomes = List.of(new Outcome(add(Lane.LIVE, "A"), 0, null, List.of(), Trace.NONE));
        try (var turn = turn()) {
            assertThat(turn.shareOf(turn.attempt(outcomes, change))
                            .orElseThrow()
                            .ledgerChange())
                    .isEqualTo(change);
            assertThat(turn.ledger().read(List.of("page"))).isEmpty();
            turn.finish(outcomes, change);
        }
        reopen(31);

        assertThat(journal.retention().purge(Duration.ofDays(30))).isEqualTo(1);
        try (var turn = turn()) {
            assertThat(turn.ledger().read(List.of("page", "other")))
                    .isEqualTo(Map.of("page", change.pages().get(0).text()));
        }
    }

    @Test
    void onlyARecordHeldForItsPatientGoesAgainWhenThatPatientChanges() {
        var doubtful = new Cause(Refusal.Reason.AMBIGUOUS_PATIENT.name(), "PID-3", "someone else");
        long waiting = finish(new Outcome(add(Lane.LIVE, "A"), 0, doubtful, List.of(), Trace.NONE));
        finish(new Outcome(add(Lane.LIVE, "B"), 0, doubtful, List.of(), Trace.NONE));
        held("A");
        delivered("A");
        assertThat(next(10)).isEmpty();

        var renamed = new Applied.Difference("Patient/1", PatientFact.NAMES.label(), "Unknown", "Ng", "PID-5");
        finish(new Outcome(
                add(Lane.LIVE, "A"), 0, null, List.of(), new Trace(List.of(renamed), List.of(), List.of(), List.of())));

        assertThat(next(10)).containsExactly(waiting);
        assertThat(journal.counts().byStatus()).containsEntry(Status.HELD, 2L);
    }

    @Test
    void aJournalFromBeforeThereWereGroupsGainsThem() {
        add(Lane.LIVE, "other");
        long first = add(Lane.BULK, "A");
        add(Lane.BULK, "C");
        add(Lane.BULK, "A", "B");
        add(Lane.BULK, "B", "C");
        reopenFromVersion2();

        assertThat(next(10, first)).containsExactly(first - 1);
    }

    @Test
    void anIdIsNotUsedAgainAfterAPurge() {
        long purged = delivered("A");
        reopen(31);
        journal.retention().purge(Duration.ofDays(30));

        assertThat(add(Lane.LIVE, "A")).isGreaterThan(purged);
    }

    @Test
    void aPauseOutlastsARestart() {
        journal.queue().setPaused(true);
        reopen(0);

        assertThat(journal.queue().paused()).isTrue();
    }

    void reopenFromVersion2() {
        journal.close();
        try (var database = new Database(settings())) {
            database.change(handle -> handle.createScript(
                            """
                    DROP TABLE mark; DROP TABLE patient_term; DROP TABLE unindexed; DROP TABLE amendment; DROP TABLE replay_part;
                    DROP TABLE replay; DROP TABLE restored; DROP TABLE node; DROP TABLE record_text; DROP INDEX audit_patient;
                    ALTER TABLE record_body DROP COLUMN ack; ALTER TABLE record_body DROP COLUMN assignee_system;
                    ALTER TABLE record_body DROP COLUMN assignee_value; ALTER TABLE audit DROP COLUMN value;
                    ALTER TABLE audit DROP COLUMN system; ALTER TABLE tally DROP COLUMN strain; ALTER TABLE tally DROP COLUMN refused_at;
                    DROP TABLE conflict;
                    CREATE TABLE conflict (id BIGINT, system TEXT, value TEXT, record_id BIGINT, found_at BIGINT, kept_code TEXT, kept_label TEXT,
                        kept_source TEXT, other_code TEXT, other_label TEXT, other_source TEXT, decision_id BIGINT, UNIQUE (value, system));
                    DROP TABLE ledger; DROP TABLE patient_key; ALTER TABLE attempt DROP COLUMN ledger;
                    ALTER TABLE record DROP COLUMN awaits_patient; DROP INDEX record_unmapped; ALTER TABLE record DROP COLUMN unmapped;
                    DROP TABLE claim; DROP TABLE waiting; DROP TABLE attempt_record; ALTER TABLE record_body DROP COLUMN original;
                    ALTER TABLE delivery DROP COLUMN wrote_at; ALTER TABLE delivery DROP COLUMN not_before;
                    DROP TABLE server_limit; DROP TABLE location; DROP TABLE attempt_answer; DROP TABLE overtaken;
                    ALTER TABLE attempt DROP COLUMN in_parts;
                    DELETE FROM flyway_schema_history WHERE version NOT IN ('1', '2');
                    """)
                    .executeAsSeparateStatements());
        }
        journal = open(0);
    }

    @Test
    void aLongReplayOutlastsARestartQueuesNoRecordTwiceAndCanBeStopped() {
        var ids = IntStream.range(0, 160)
                .mapToLong(i -> add(Lane.LIVE, i == 0 || i == 70 ? "twice" : "P" + i))
                .toArray();
        try (var turn = turn()) {
            turn.finish(LongStream.of(ids)
                    .mapToObj(id -> new Outcome(id, 0, null, List.of(), Trace.NONE))
                    .toList());
        }
        long replay = journal.replays().start("ann", "all records", ids);
        assertThat(journal.replays().advance(replay)).isTrue();

        reopen(1);
        assertThat(journal.replays().advance(replay)).isTrue();
        journal.replays().stop(replay);

        assertThat(journal.replays().advance(replay)).isFalse();
        assertThat(journal.replays().running()).isEmpty();
        assertThat(journal.counts().byStatus())
                .containsEntry(Status.PENDING, 100L)
                .containsEntry(Status.DELIVERED, 60L);
        var second = journal.records().find(ids[70]).orElseThrow();
        assertThat(second.replays()).isOne();
        assertThat(second.heading().lane()).isEqualTo(Lane.BULK);
    }

    @Test
    void aPurgedRecordLeavesTheIndexOfWords() {
        long id = delivered("A");
        journal.text().advance(record -> new Wording("Wombat", List.of(), "", ""));
        var byWord = new Criteria(
                null,
                null,
                null,
                null,
                null,
                null,
                Long.MAX_VALUE,
                10,
                new Criteria.Detail(
                        null, null, null, TextIndex.Term.inText("WOMB").toList(), List.of()));
        assertThat(journal.records().search(byWord)).map(Entry::id).containsExactly(id);

        reopen(2);
        journal.retention().purge(Duration.ofDays(1));
        journal.close();
        try (var database = new Database(settings())) {
            List<Long> left = database.read(handle -> handle.select("SELECT rowid FROM record_text")
                    .mapTo(Long.class)
                    .list());
            assertThat(left).isEmpty();
        }
    }

    Journal open(int day) {
        return new Journal(settings(), Clock.fixed(START.plus(Duration.ofDays(day)), ZoneOffset.UTC));
    }

    Settings settings() {
        return Settings.load(home, environment);
    }

    void reopen(int day) {
        journal.close();
        journal = open(day);
    }

    long add(Lane lane, String... numbers) {
        return journal.append(arrival(lane, UUID.randomUUID().toString().getBytes(UTF_8), numbers))
                .orElseThrow();
    }

    Turn turn() {
        return journal.queue().takeTurn().orElseThrow();
    }

    @SuppressWarnings("deprecation")
    List<Long> next(int limit, Long... setAside) {
        try (var turn = turn()) {
            return turn.next(limit, List.of(setAside)).stream()
                    .map(record -> record.entry().id())
                    .toList();
        }
    }

    private long delivered(String... numbers) {
        return finish(new Outcome(add(Lane.LIVE, numbers), 0, null, List.of(), Trace.NONE));
    }

    private long held(String... numbers) {
        return finish(new Outcome(add(Lane.LIVE, numbers), 0, CAUSE, List.of(), Trace.NONE));
    }

    private long finish(Outcome outcome) {
        try (var turn = turn()) {
            turn.finish(List.of(outcome));
        }
        return outcome.id();
    }

    static Arrival arrival(Lane lane, byte[] raw, String... numbers) {
        return Arrival.accepted(
                new Incoming(Format.HL7, raw, "pas"),
                new Heading(lane, "test", "ADT^A08", "1"),
                Arrays.stream(numbers).map(number -> new Key("urn:mrn", number)).toList(),
                Fingerprint.of(raw));
    }
}
