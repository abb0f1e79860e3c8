package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;

/** The tries that were never answered and have been made again. They are looked into for a while, ever less often. */
@Internal
public final class OvertakenTries {
    private static final Duration FIRST_CHECK = Duration.ofSeconds(2);
    private static final Duration WATCHED_FOR = Duration.ofHours(1);
    private static final int MOST_AT_ONCE = 100;

    private final Database database;
    private final Clock clock;

    public OvertakenTries(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Gives the entries of each try that is due to a check. */
    public void checkThoseDue(Consumer<List<String>> check) {
        for (var row : database.read(handle -> handle.select(
                        "SELECT id, entries FROM overtaken WHERE next_check <= ? ORDER BY next_check LIMIT ?",
                        clock.millis(),
                        MOST_AT_ONCE)
                .map((result, context) -> Map.entry(result.getLong(1), result.getBytes(2)))
                .list())) {
            // First, so that a check which always fails comes to an end too.
            database.change(handle -> {
                long time = clock.millis();
                handle.execute(
                        "DELETE FROM overtaken WHERE id = ? AND since < ?",
                        row.getKey(),
                        time - WATCHED_FOR.toMillis());
                handle.execute(
                        "UPDATE overtaken SET next_check = ? + (? - since) / 2 WHERE id = ?",
                        time + FIRST_CHECK.toMillis(),
                        time,
                        row.getKey());
            });
            check.accept(entriesIn(row.getValue()));
        }
    }

    /** Lists the entries of every try, whether or not it is due. */
    public List<List<String>> all() {
        return database.read(handle -> handle.select("SELECT entries FROM overtaken ORDER BY id")
                .mapTo(byte[].class)
                .map(OvertakenTries::entriesIn)
                .list());
    }

    private static List<String> entriesIn(byte[] packed) {
        return List.of(StoredForms.unpack(packed, String[].class));
    }

    public void add(List<String> entries) {
        if (!entries.isEmpty()) {
            database.change(handle -> add(handle, entries, clock.millis()));
        }
    }

    public static void add(Handle handle, List<String> entries, long now) {
        if (!entries.isEmpty()) {
            handle.execute(
                    "INSERT INTO overtaken (entries, since, next_check) VALUES (?, ?, ?)",
                    StoredForms.pack(entries),
                    now,
                    now + FIRST_CHECK.toMillis());
        }
    }

    public static void drop(Handle handle, Predicate<String> hasEntry) {
        handle
                .select("SELECT id, entries FROM overtaken")
                .map((row, context) -> Map.entry(row.getLong(1), row.getBytes(2)))
                .list()
                .stream()
                .filter(row -> entriesIn(row.getValue()).stream().anyMatch(hasEntry))
                .forEach(row -> handle.execute("DELETE FROM overtaken WHERE id = ?", row.getKey()));
    }
}
