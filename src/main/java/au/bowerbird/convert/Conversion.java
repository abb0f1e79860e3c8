package au.bowerbird.convert;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Format;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import com.google.common.collect.Sets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Applies records in order to an empty local target. Nothing is stored or sent. */
public final class Conversion implements AutoCloseable {
    /** Hears how each record went. */
    public interface Listener {
        void converted(int number, Changes changes, List<Finding> findings);

        void refused(int number, Refusal refusal);

        /** About the file and no one record, such as the columns that are not used. */
        void warning(int number, Finding finding);
    }

    /** A patient's records in one batch are folded, and never leave the heap in between. */
    private static final int BATCH_RECORDS = 500;

    private static final int BATCH_BYTES = 4 << 20;

    private final Mapper mapper;
    private final Checker checker;
    private final Workspace.Options options;
    private final LocalTarget target;
    private final HeldRecords held = new HeldRecords();
    /** The latest messages that have a DSC or an MSH-14, by id. */
    private final NavigableMap<Long, byte[]> fragments = new TreeMap<>();

    private Workspace workspace;
    private long lastRecord;
    private int records;
    private long bytes;

    public Conversion(Mappings mappings, Checker checker, Workspace.Options options) {
        this.mapper = new Mapper(mappings);
        this.checker = checker;
        this.options = options;
        try {
            this.target = new LocalTarget();
        } catch (SQLException e) {
            throw LocalTarget.failed(e);
        }
        this.workspace = new Workspace(target, target, checker, options);
    }

    public void apply(Path file, Source source, Listener listener) throws IOException {
        read(file, source, listener);
        refuseHeld();
    }

    /** Like {@link #apply(Path, Source, Listener)}, but a record that may be about someone else waits for later files. */
    @Internal
    public void read(Path file, Source source, Listener listener) throws IOException {
        RecordFile.read(file, source, new RecordFile.Listener() {
            @Override
            public void record(int number, Incoming record) {
                attempt(new HeldRecords.Waiting(++lastRecord, number, record, listener));
                keepIfFragment(record);
            }

            @Override
            public void refused(int number, Incoming record, Refusal refusal) {
                listener.refused(number, refusal);
            }

            @Override
            public void warning(int number, Finding finding) {
                listener.warning(number, finding);
            }

            @Override
            public void fileRefused(int number, Refusal refusal) {
                listener.refused(number, refusal);
            }
        });
    }

    /**
     * Applies one record, and gives what it said.
     *
     * @throws Refusal when the service would refuse or hold the record
     */
    public Changes apply(Incoming record, Findings findings) {
        Changes changes = guarded(() -> mapper.map(record, findings));
        merge(++lastRecord, record, changes, findings);
        return changes;
    }

    /** Refuses the records that the service would still be holding. */
    @Internal
    public void refuseHeld() {
        held.refuseAll();
    }

    private void attempt(HeldRecords.Waiting record) {
        Findings findings = new Findings();
        Changes changes = null;
        Applied applied;
        try {
            changes = guarded(() -> mapper.map(
                    record.incoming(),
                    findings,
                    () -> List.copyOf(fragments
                            .headMap(record.id(), false)
                            .descendingMap()
                            .values())));
            applied = merge(record.id(), record.incoming(), changes, findings);
        } catch (Refusal refusal) {
            if (changes != null && refusal.reason() == Refusal.Reason.AMBIGUOUS_PATIENT) {
                held.add(record, changes.keys(), refusal);
            } else {
                record.listener().refused(record.number(), refusal);
            }
            return;
        }
        record.listener().converted(record.number(), changes, findings.all());
        if (!held.isEmpty() && applied.differences().stream().anyMatch(Applied.Difference::identifies)) {
            held.take(Sets.union(changes.keys(), applied.reached())).forEach(this::attempt);
        }
    }

    private void keepIfFragment(Incoming record) {
        fragments.headMap(lastRecord - Fragments.REACH).clear();
        if (record.format() == Format.HL7 && Fragments.mayBeOne(record.raw())) {
            fragments.put(lastRecord, record.raw());
        }
    }

    private Applied merge(long id, Incoming record, Changes changes, Findings findings) {
        if (records >= BATCH_RECORDS || bytes >= BATCH_BYTES) {
            flush();
        }
        records++;
        bytes += record.raw().length;
        return guarded(() -> workspace.apply(changes, findings, id, Instant.now()));
    }

    private static <T> T guarded(Supplier<T> step) {
        try {
            return step.get();
        } catch (Refusal | UncheckedIOException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new Refusal(
                    Refusal.Reason.INVALID,
                    "record",
                    "a fault in Bowerbird stopped this record: " + e.toString().replaceAll("\\s+", " "));
        }
    }

    /** Each resulting resource as one line of JSON. */
    public void resources(Consumer<String> action) {
        flush();
        try {
            target.forEach(action);
        } catch (SQLException e) {
            throw LocalTarget.failed(e);
        }
    }

    @Override
    public void close() {
        try {
            target.close();
        } catch (SQLException e) {
            throw LocalTarget.failed(e);
        }
    }

    private void flush() {
        target.write(workspace.writes(), workspace.ledgerChange().pages());
        workspace = new Workspace(target, target, checker, options);
        records = 0;
        bytes = 0;
    }
}
