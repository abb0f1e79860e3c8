package au.bowerbird.convert;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Workspace;
import au.bowerbird.pipeline.Passage;
import au.bowerbird.record.Format;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.table.Skip;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Applies records in order to an empty local target. Nothing is stored or sent. */
public final class Conversion implements AutoCloseable {
    /** Hears how each record went. */
    public interface Listener {
        void converted(int number, Changes changes, List<Finding> findings);

        void refused(int number, Refusal refusal);

        /** About the file and no one record, such as the columns that are not used. */
        void warning(int number, Finding finding);

        @Internal
        default void skipped(int number, Skip why) {}

        /** The listener for one file in an archive of several. */
        @Internal
        default Listener member(String name) {
            return this;
        }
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
    public void read(Path file, Source source, Listener ofFile) throws IOException {
        RecordFile.read(file, source, new RecordFile.Listener() {
            private Listener listener = ofFile;

            @Override
            public void member(String name) {
                listener = ofFile.member(name);
            }

            @Override
            public void skipped(int number, Skip why) {
                listener.skipped(number, why);
            }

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
        Passage passage = pass(++lastRecord, record, findings);
        if (passage.refusal().isPresent()) {
            throw passage.refusal().get();
        }
        return passage.changes().orElseThrow();
    }

    /** Refuses the records that the service would still be holding. */
    @Internal
    public void refuseHeld() {
        held.refuseAll();
    }

    private void attempt(HeldRecords.Waiting record) {
        Passage passage = pass(record.id(), record.incoming(), new Findings());
        Refusal refusal = passage.refusal().orElse(null);
        if (refusal == null) {
            record.listener()
                    .converted(
                            record.number(),
                            passage.changes().orElseThrow(),
                            passage.findings().all());
        } else if (refusal.reason() == Refusal.Reason.AMBIGUOUS_PATIENT
                && passage.changes().isPresent()) {
            held.add(record, passage.keys(), refusal);
        } else {
            record.listener().refused(record.number(), refusal);
        }
        if (!held.isEmpty()
                && passage.applied().stream()
                        .flatMap(applied -> applied.differences().stream())
                        .anyMatch(Applied.Difference::identifies)) {
            held.take(passage.keys()).forEach(this::attempt);
        }
    }

    private void keepIfFragment(Incoming record) {
        fragments.headMap(lastRecord - Fragments.REACH).clear();
        if (record.format() == Format.HL7 && Fragments.mayBeOne(record.raw())) {
            fragments.put(lastRecord, record.raw());
        }
    }

    private Passage pass(long id, Incoming record, Findings findings) {
        if (records >= BATCH_RECORDS || bytes >= BATCH_BYTES) {
            flush();
        }
        records++;
        bytes += record.raw().length;
        Passage passage = new Passage(id, record, Instant.now(), findings);
        passage.map(
                mapper,
                () -> List.copyOf(fragments.headMap(id, false).descendingMap().values()));
        passage.introduce(workspace);
        passage.merge(workspace);
        return passage;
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
