package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.database.Database;
import com.google.common.base.Splitter;
import java.time.Duration;
import java.util.List;

/** The nodes that share the journal. On SQLite there are no others, and nothing is kept. */
@Internal
public final class Nodes {
    /** The database's, since the nodes' own clocks may differ. */
    private static final String NOW = "CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS BIGINT)";

    private static final Duration GONE_AFTER = Duration.ofSeconds(15);

    /**
     * One node, as it last described itself.
     *
     * @param problems the kinds of those that only it can see
     */
    public record Node(String name, long silentSeconds, int connections, List<String> problems) {
        public boolean gone() {
            return silentSeconds >= GONE_AFTER.toSeconds();
        }
    }

    private final Database database;

    Nodes(Database database) {
        this.database = database;
    }

    /** Says that this node is alive. One with a new name is taken to replace the one that has been gone longest. */
    public void beat(Node own) {
        if (database.shared()) {
            database.change(handle -> {
                var problems = String.join(" ", own.problems());
                if (handle.execute(
                                "UPDATE node SET seen_at = " + NOW + ", connections = ?, problems = ? WHERE name = ?",
                                own.connections(),
                                problems,
                                own.name())
                        == 0) {
                    handle.execute(
                            "DELETE FROM node WHERE name = (SELECT name FROM node WHERE seen_at <= " + NOW
                                    + " - ? ORDER BY seen_at LIMIT 1)",
                            GONE_AFTER.toMillis());
                    handle.execute(
                            "INSERT INTO node VALUES (?, " + NOW + ", ?, ?) ON CONFLICT DO NOTHING",
                            own.name(),
                            own.connections(),
                            problems);
                }
            });
        }
    }

    public List<Node> all() {
        return !database.shared()
                ? List.of()
                : database.read(handle -> handle.select("SELECT name, (" + NOW
                                + " - seen_at) / 1000, connections, problems FROM node ORDER BY name")
                        .map((row, context) -> new Node(
                                row.getString(1),
                                row.getLong(2),
                                row.getInt(3),
                                Splitter.on(' ').omitEmptyStrings().splitToList(row.getString(4))))
                        .list());
    }

    public void forget(String name) {
        database.change(handle -> handle.execute("DELETE FROM node WHERE name = ?", name));
    }
}
