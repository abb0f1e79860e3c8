package au.bowerbird.journal.database;

import au.bowerbird.change.Internal;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** A small fact about the journal itself. These names are stored, so do not rename them. */
@Internal
public enum Mark {
    /** A service has asked for log-ins with it. */
    LOGINS,
    /** Patient groups up to this one are older than listings, and may have none. */
    UNLISTED,
    /** When a backup of it was taken. Only the copy has this. */
    BACKUP,
    /** When it was last restored from a backup. */
    RESTORED,
    /** Delivery has not been resumed since then. */
    PAUSED_BY_RESTORE,
    /** PostgreSQL's own id of an empty table named witness, which a restored dump does not keep. */
    TABLE_ID;

    public Optional<Long> in(Handle handle) {
        return handle.select("SELECT value FROM mark WHERE name = ?", name())
                .mapTo(Long.class)
                .findOne();
    }

    public void put(Handle handle, long value) {
        handle.execute(
                "INSERT INTO mark VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
                name(),
                value);
    }

    public void remove(Handle handle) {
        handle.execute("DELETE FROM mark WHERE name = ?", name());
    }
}
