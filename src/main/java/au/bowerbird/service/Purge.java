package au.bowerbird.service;

import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import java.time.Duration;
import org.jboss.logging.Logger;

/** Applies the retention setting, on one node at a time. */
public final class Purge {
    private static final Logger LOG = Logger.getLogger(Purge.class);

    private final Journal journal;
    private final Duration keep;

    Purge(Journal journal, Duration keep) {
        this.journal = journal;
        this.keep = keep;
    }

    public void purge() {
        try {
            journal.lock("retention").ifPresent(lock -> {
                try (lock) {
                    LOG.debugf("Purged %d records", journal.retention().purge(keep));
                }
            });
        } catch (JournalException e) {
            LOG.warnf("Old records were not purged this time: %s", e.getMessage());
        }
    }
}
