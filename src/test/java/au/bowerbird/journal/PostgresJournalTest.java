package au.bowerbird.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import au.bowerbird.harness.Postgres;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PostgresJournalTest extends JournalContract {
    @Override
    Map<String, String> database() {
        return Map.of("BOWERBIRD_DATABASE_URL", Postgres.newDatabase());
    }

    @Test
    void nodesTakeTurns() {
        long id = add(Lane.LIVE, "A");
        try (var other = open(0)) {
            try (var turn = other.queue().takeTurn().orElseThrow()) {
                assertThat(turn.next(10, List.of())).hasSize(1);
                assertThat(journal.queue().takeTurn()).isEmpty();
            }
            assertThat(next(10)).containsExactly(id);
        }
    }

    @Test
    void aNodeThatLosesItsConnectionLosesItsTurnAndCannotWrite() {
        var outcomes = List.of(new Outcome(add(Lane.LIVE, "A"), 0, null, List.of(), Trace.NONE));
        try (var other = open(0)) {
            var lost = other.queue().takeTurn().orElseThrow();

            Postgres.execute("SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'");

            await().until(journal.queue()::takeTurn, Optional::isPresent)
                    .orElseThrow()
                    .close();
            assertThatThrownBy(() -> lost.attempt(outcomes)).isInstanceOf(JournalException.class);
        }
    }
}
