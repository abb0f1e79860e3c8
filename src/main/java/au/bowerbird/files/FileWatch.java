package au.bowerbird.files;

import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.logging.Loggable;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Schedule;
import au.bowerbird.source.Source;
import java.nio.file.FileSystemException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jboss.logging.Logger;

/** What is amiss with files, for health and metrics: which are late, and which cannot be taken. It names no file. */
public final class FileWatch {
    private static final Logger LOG = Logger.getLogger(FileWatch.class);

    /** The latest time by which a source's file was expected, and whether it is still to come. */
    public record Expected(String source, Instant due, boolean late) {}

    public enum Stage {
        INBOX,
        SFTP,
        READING,
        /** Looking in a source's inbox folder. */
        FOLDER,
        /** Looking for the files that have been claimed. */
        TAKING
    }

    /** This node's failure, which it keeps trying to get past. */
    public record Trouble(String source, Stage stage, String cause) {}

    private final Journal journal;
    private final Supplier<Mappings> mappings;
    private final Clock clock;
    private final Map<String, Trouble> troubles = new ConcurrentHashMap<>();

    public FileWatch(Journal journal, Supplier<Mappings> mappings, Clock clock) {
        this.journal = journal;
        this.mappings = mappings;
        this.clock = clock;
    }

    /**
     * Lists each source that states when it expects a file. A new source is not late for a time that is already past.
     */
    public List<Expected> expected() {
        List<Expected> expected = new ArrayList<>();
        for (Source source : mappings.get().sources()) {
            Schedule schedule = source.fileSettings().expectedBy();
            if (schedule != null) {
                Instant due = schedule.before(clock.instant(), source.zone());
                expected.add(new Expected(
                        source.name(),
                        due,
                        journal.fileDeadlines().lastMet(source.name(), due).isBefore(due)));
            }
        }
        return expected;
    }

    /** The route's step that starts a new source's clock, whether or not anyone asks after it. */
    public void noteNewSources() {
        try {
            expected();
        } catch (JournalException e) {
            LOG.debug("Deadlines are noted once the journal is back");
        }
    }

    public List<Trouble> troubles() {
        return List.copyOf(troubles.values());
    }

    /** A file meets the next deadline, unless the last was missed and is the nearer. */
    void arrived(Source source) {
        Schedule schedule = source.fileSettings().expectedBy();
        if (schedule != null) {
            Instant now = clock.instant();
            Instant last = schedule.before(now, source.zone());
            Instant next = schedule.after(now, source.zone());
            boolean makesUp =
                    journal.fileDeadlines().lastMet(source.name(), last).isBefore(last)
                            && Duration.between(last, now).compareTo(Duration.between(now, next)) < 0;
            journal.fileDeadlines().meet(source.name(), makesUp ? last : next);
        }
    }

    void failed(String source, Stage stage, Throwable failure) {
        failed(
                source,
                stage,
                failure instanceof JournalException ? String.valueOf(failure.getMessage()) : reasonFor(failure));
    }

    /** Most exceptions' messages name the file, so only the kind of failure is kept. */
    static String reasonFor(Throwable failure) {
        Throwable root = ExceptionUtils.getRootCause(failure);
        return root instanceof FileSystemException files && files.getReason() != null
                ? files.getReason()
                : root.getClass().getSimpleName();
    }

    void failed(String source, Stage stage, String cause) {
        Trouble trouble = new Trouble(source, stage, cause);
        if (!trouble.equals(troubles.put(stage + source, trouble))) {
            LOG.warnf("Files of the source %s are waiting (%s): %s", Loggable.name(source), stage, cause);
        }
    }

    void recovered(String source, Stage stage) {
        if (troubles.remove(stage + source) != null) {
            LOG.infof("Files of the source %s are being taken again (%s)", Loggable.name(source), stage);
        }
    }
}
