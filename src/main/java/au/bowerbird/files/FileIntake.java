package au.bowerbird.files;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.files.FileSummary.Outcome;
import au.bowerbird.intake.Admission;
import au.bowerbird.intake.Notices;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.NodeLock;
import au.bowerbird.logging.Loggable;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.table.TableFile;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Reads claimed files into the journal: each source's in order, on one node at a time. */
public final class FileIntake {
    private static final Logger LOG = Logger.getLogger(FileIntake.class);
    /** Each holds a database connection, and live messages need the rest. */
    private static final int MOST_LOCKS = 3;

    private static final Duration LONGEST_WAIT = Duration.ofSeconds(3);

    private final Journal journal;
    private final Supplier<Mappings> mappings;
    private final Admission admission;
    private final FileFolders folders;
    private final FileWatch watch;
    private final Duration keep;
    private final Notices notices = new Notices();
    private final Set<String> busy = new HashSet<>();

    /** @param keep how long the archive keeps a file */
    public FileIntake(
            Journal journal, Supplier<Mappings> mappings, FileFolders folders, FileWatch watch, Duration keep) {
        this(journal, mappings, Admission.PLAIN, folders, watch, keep);
    }

    @Internal
    public FileIntake(
            Journal journal,
            Supplier<Mappings> mappings,
            Admission admission,
            FileFolders folders,
            FileWatch watch,
            Duration keep) {
        this.admission = admission;
        this.journal = journal;
        this.mappings = mappings;
        this.folders = folders;
        this.watch = watch;
        this.keep = keep;
    }

    /** The route's step that reads whatever is claimed, including what a crash or a dead node left. */
    public void readClaimed() throws IOException {
        for (String source : sourcesWithClaimedFiles()) {
            try {
                Optional<SourceLock> sourceLock = lock(source);
                if (sourceLock.isPresent()) {
                    try (SourceLock held = sourceLock.get()) {
                        held.readClaimed();
                    }
                }
                watch.recovered(source, FileWatch.Stage.READING);
            } catch (IOException | UncheckedIOException | JournalException e) {
                watch.failed(source, FileWatch.Stage.READING, e);
            }
        }
    }

    public void purgeArchive() throws IOException {
        try {
            folders.purge(keep);
        } catch (IOException | UncheckedIOException e) {
            LOG.warnf("Old files were not purged this time: %s", FileWatch.reasonFor(e));
        }
    }

    private List<String> sourcesWithClaimedFiles() {
        try {
            List<String> sources = folders.sourcesWithClaimedFiles();
            watch.recovered(Mappings.DEFAULT, FileWatch.Stage.TAKING);
            return sources;
        } catch (IOException | UncheckedIOException e) {
            watch.failed(
                    Mappings.DEFAULT,
                    FileWatch.Stage.TAKING,
                    "the folder taking/ cannot be read (" + FileWatch.reasonFor(e) + ")");
            return List.of();
        }
    }

    /** Takes the source's lock. It is empty while this node or another is busy with the source's files. */
    Optional<SourceLock> lock(String source) {
        synchronized (busy) {
            if (busy.size() >= MOST_LOCKS || !busy.add(source)) {
                return Optional.empty();
            }
        }
        Optional<NodeLock> lock = Optional.empty();
        try {
            lock = journal.lock("files/" + source);
            return lock.map(held -> new SourceLock(source, held));
        } finally {
            if (lock.isEmpty()) {
                release(source);
            }
        }
    }

    /**
     * Works like {@link #lock}, but waits long enough for a small file, so that an upload's answer does not depend on a
     * moment's overlap.
     */
    Optional<SourceLock> awaitLock(String source) {
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        Optional<SourceLock> sourceLock = lock(source);
        while (sourceLock.isEmpty() && System.nanoTime() - deadline < 0) {
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
            sourceLock = lock(source);
        }
        return sourceLock;
    }

    private void release(String source) {
        synchronized (busy) {
            busy.remove(source);
        }
    }

    /** The sole right to read one source's files. */
    final class SourceLock implements AutoCloseable {
        private final String source;
        private final NodeLock lock;

        private SourceLock(String source, NodeLock lock) {
            this.source = source;
            this.lock = lock;
        }

        /** Gives each file's summary by its id. After an exception, the unfinished files are still claimed. */
        Map<String, FileSummary> readClaimed() throws IOException {
            Map<String, FileSummary> summaries = new HashMap<>();
            for (ClaimedFile claimed : folders.claimedFiles(source)) {
                journal.requireWritable();
                summaries.put(claimed.id(), read(claimed, lock));
            }
            return summaries;
        }

        @Override
        public void close() {
            try {
                lock.close();
            } finally {
                release(source);
            }
        }
    }

    private FileSummary read(ClaimedFile claimed, NodeLock lock) throws IOException {
        Mapper mapper = new Mapper(mappings.get());
        Source source = mapper.mappings().named(claimed.source());
        FileSummary summary;
        Path restingPlace;
        try (FileReport report = new FileReport(claimed, source.tableSettings().separator())) {
            Journalling journalling = new Journalling(claimed, mapper, admission, report, group -> {
                lock.requireHeld();
                journal.appendAll(group);
            });
            readOrReject(claimed, source, journalling);
            journalling.flush();
            summary = report.summary();
            restingPlace = folders.restingPlace(claimed, summary.outcome() == Outcome.REJECTED);
            report.saveIn(restingPlace);
            new Archive(folders).note(claimed, report.anyRejected());
        }
        folders.putAway(claimed, restingPlace);
        // A file's name may be a patient's, so the log has its folder instead.
        if (summary.outcome() == Outcome.REJECTED) {
            LOG.warnf(
                    "Moved a file to rejected/%s/%s, where its report says why",
                    Loggable.name(claimed.source()), claimed.id());
        } else {
            LOG.infof(
                    "Took a file into archive/%s/%s: %d read, %d accepted, %d refused",
                    Loggable.name(claimed.source()),
                    claimed.id(),
                    summary.read(),
                    summary.accepted(),
                    summary.refused());
            notices.accepted(source);
            watch.arrived(source);
        }
        return summary;
    }

    /** A failure of the journal or of our own disk is worth another try. One in reading the file is not. */
    private static void readOrReject(ClaimedFile claimed, Source source, Journalling journalling) {
        if (claimed.source().equalsIgnoreCase(Mappings.OPERATOR)) {
            journalling.fileRefused(
                    1,
                    new Refusal(
                            Refusal.Reason.BAD_VALUE,
                            TableFile.FILE,
                            "the name operator is kept for operators' decisions; drop the file in its source's folder"));
            return;
        }
        try {
            RecordFile.read(claimed.file(), claimed.work(), source, journalling);
        } catch (JournalException | UncheckedIOException e) {
            throw e;
        } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
            LOG.error("A file could not be read", Loggable.trace(e));
            journalling.fileRefused(
                    1, new Refusal(Refusal.Reason.UNREADABLE, TableFile.FILE, "it cannot be read: " + e));
        }
    }
}
