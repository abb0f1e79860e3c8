package au.bowerbird.journal;

import au.bowerbird.harness.PgBouncer;
import au.bowerbird.harness.Postgres;
import java.util.Map;

/** Every promise again, through a pooler that gives each transaction whichever session is free. */
class PgBouncerJournalTest extends PostgresJournalTest {
    @Override
    Map<String, String> database() {
        return Map.of("BOWERBIRD_DATABASE_URL", PgBouncer.before(Postgres.newDatabase()));
    }
}
