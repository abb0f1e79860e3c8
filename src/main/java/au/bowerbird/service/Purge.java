package au.bowerbird.service;

import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import com.google.common.collect.Comparators;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jboss.logging.Logger;

/** Applies the retention setting, on one node at a time. */
public final class Purge {
    private static final Logger LOG = Logger.getLogger(Purge.class);

    private final Journal journal;
    private final Duration keep;
    private final Clock clock;
    private Instant due = Instant.EPOCH;

    Purge(Journal journal, Duration keep, Clock clock) {
        this.journal = journal;
        this.keep = keep;
        this.clock = clock;
    }

    public synchronized void purgeIfDue() {
        if (clock.instant().isBefore(due)) {
            return;
        }
        due = clock.instant().plus(Comparators.min(keep.dividedBy(10), Duration.ofHours(1)));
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
