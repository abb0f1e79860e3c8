package au.bowerbird.journal;

import au.bowerbird.journal.database.Database;
import au.bowerbird.journal.database.StoredForms;
import java.time.Instant;

/** The latest deadline that each source's files have met. It is here so that it outlasts a restart, on every node. */
public final class FileDeadlines {
    private final Database database;

    FileDeadlines(Database database) {
        this.database = database;
    }

    /** A source that is new is taken to have met {@code atFirst}. */
    public Instant lastMet(String source, Instant atFirst) {
        var met = database.read(
                handle -> handle.select("SELECT met FROM file_deadline WHERE source = ?", StoredForms.name(source))
                        .mapTo(Long.class)
                        .findOne());
        if (met.isEmpty()) {
            meet(source, atFirst);
        }
        return met.map(Instant::ofEpochMilli).orElse(atFirst);
    }

    public void meet(String source, Instant deadline) {
        database.change(handle -> handle.execute(
                "INSERT INTO file_deadline VALUES (?, ?) ON CONFLICT (source) DO UPDATE SET met = excluded.met",
                StoredForms.name(source),
                deadline.toEpochMilli()));
    }
}
