package au.bowerbird.intake;

import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.JournalException;
import au.bowerbird.logging.Loggable;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.Source;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jboss.logging.Logger;

/** What the operator should read in the log once, and not for every message. */
public final class Notices {
    private static final Logger LOG = Logger.getLogger(Notices.class);
    private static final int MOST_SOURCES = 200;

    private final Set<String> toldAbout = ConcurrentHashMap.newKeySet();
    private final Set<String> toldAboutDigits = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean journalFailing = new AtomicBoolean();

    public void accepted(Source source) {
        if (journalFailing.getAndSet(false)) {
            LOG.info("The journal is taking messages again");
        }
        if (!source.pid8Declared() && toldAbout.size() < MOST_SOURCES && toldAbout.add(source.name())) {
            LOG.warnf(
                    "The source %s does not say what PID-8 means, so it is taken as a recorded sex and never as sex at"
                            + " birth. To change that, set pid8 in its file in mappings/sources/, or BOWERBIRD_PID8.",
                    Loggable.name(source.name()));
        }
    }

    /** Says once that a source's 1 or 2 was given the national meaning. */
    void noteDigits(Source source, Hl7Message message) {
        if (toldAboutDigits.size() < MOST_SOURCES
                && SexTables.administrative(source)
                        .assumes(message.first("PID").map(pid -> pid.raw(8)).orElse(""))
                && toldAboutDigits.add(source.name())) {
            LOG.warnf(
                    "In the PID-8 of the source %s, %s. %s",
                    Loggable.name(source.name()), SexTables.ASSUMED, SexTables.CONFIRM);
        }
    }

    void journalFailed(JournalException failure) {
        if (!journalFailing.getAndSet(true)) {
            LOG.errorf("Refusing messages: %s", failure.getMessage());
        }
    }
}
