package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;

/** What one FHIR server has announced that it cannot take. Every node shares it. */
@Internal
public final class ServerLimits {
    /** The server may have been upgraded since, and it costs only a refusal to find out. */
    private static final Duration KEPT_FOR = Duration.ofDays(7);

    private final Database database;
    private final Clock clock;
    private final String url;

    public ServerLimits(Database database, Clock clock, String url) {
        this.database = database;
        this.clock = clock;
        this.url = url;
    }

    public Map<String, Integer> read() {
        return database.read(handle -> handle.select(
                        "SELECT name, value FROM server_limit WHERE url = ? AND learnt_at > ?",
                        url,
                        clock.millis() - KEPT_FOR.toMillis())
                .map((row, context) -> Map.entry(row.getString(1), row.getInt(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    public void keep(String name, int value) {
        database.change(handle -> handle.execute(
                """
                INSERT INTO server_limit VALUES (?, ?, ?, ?)
                ON CONFLICT (url, name) DO UPDATE SET value = excluded.value, learnt_at = excluded.learnt_at
                """,
                url,
                name,
                value,
                clock.millis()));
    }
}
