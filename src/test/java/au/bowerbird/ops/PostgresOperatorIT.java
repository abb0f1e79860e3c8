package au.bowerbird.ops;

import au.bowerbird.harness.Gateway;
import au.bowerbird.harness.Postgres;
import org.junit.jupiter.api.AfterAll;

class PostgresOperatorIT extends OperatorContract {
    private static final String DATABASE = Postgres.newDatabase();
    private static final Gateway GATEWAY =
            new Gateway(FHIR.url()).with("BOWERBIRD_DATABASE_URL", DATABASE).start();

    PostgresOperatorIT() {
        super(GATEWAY);
    }

    @AfterAll
    static void stop() {
        GATEWAY.close();
    }

    @Override
    String journalUrl() {
        return DATABASE;
    }

    @Override
    String everythingStored() throws Exception {
        return dump(DATABASE, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
    }
}
