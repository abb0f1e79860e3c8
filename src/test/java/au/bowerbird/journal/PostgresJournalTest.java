package au.bowerbird.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import au.bowerbird.harness.Postgres;
import au.bowerbird.journal.backup.Tables;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.queue.QueueLine;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PostgresJournalTest extends WorkersContract {
    @Override
    Map<String, String> database() {
        return Map.of("BOWERBIRD_DATABASE_URL", Postgres.newDatabase());
    }

    @Test
    void aReservationHoldsAcrossNodes() {
        try (var node = open(0)) {
            assertReservationsExclude(node);
        }
    }

    @Test
    void nodesTakeDifferentPatientsAtOnce() {
        long first = add(Lane.LIVE, "A");
        add(Lane.LIVE, "A");
        long other = add(Lane.LIVE, "B");
        try (var node = open(0);
                var turn = node.queue().takeTurn().orElseThrow()) {
            assertThat(take(turn, QueueLine.LIVE, 1)).containsExactly(first);
            assertThat(next(10)).containsExactly(other);
        }
    }

    @Test
    void aNodeThatLosesItsConnectionLosesItsRecordsAndCannotWrite() {
        long id = add(Lane.LIVE, "A");
        try (var other = open(0)) {
            var lost = other.queue().takeTurn().orElseThrow();
            take(lost, QueueLine.LIVE, 1);
            var share = lost.shareOf(lost.attempt(List.of(outcome(id)))).orElseThrow();

            Postgres.execute("SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'");

            await().until(() -> next(10), List.of(id)::equals);
            assertThatThrownBy(() -> lost.attempt(List.of(outcome(id)))).isInstanceOf(JournalException.class);
            assertThatThrownBy(share::startUndoing).isInstanceOf(JournalException.class);
            assertThatThrownBy(share::forget).isInstanceOf(JournalException.class);
        }
    }

    @Test
    void aBackupHasEveryTableThatOutlastsANode() {
        try (var database = new Database(settings())) {
            List<String> tables =
                    database.read(handle -> handle.select("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
                            .mapTo(String.class)
                            .list());
            assertThat(tables)
                    .filteredOn(table -> !Tables.COPIED.contains(table))
                    .containsExactlyInAnyOrder(
                            "flyway_schema_history",
                            "record_text",
                            "unindexed",
                            "claim",
                            "node",
                            "replay",
                            "replay_part",
                            "witness");
        }
    }

    @Test
    void aJournalThatWasDumpedAndLoadedAgainStartsPausedAndSkipsIds() {
        long last = add(Lane.LIVE, "A");
        reopen(0);
        assertThat(journal.queue().paused()).isFalse();
        // As pg_restore does, this makes the table anew.
        try (var database = new Database(settings())) {
            database.change(handle -> handle.createScript("DROP TABLE witness; CREATE TABLE witness ();")
                    .execute());
        }

        reopen(1);
        assertThat(journal.queue().pausedByRestore()).isTrue();
        assertThat(add(Lane.LIVE, "B")).isGreaterThan(last + Duration.ofDays(1).toMillis());
        journal.queue().setPaused(false);
        reopen(2);
        assertThat(journal.queue().paused()).isFalse();
    }
}
