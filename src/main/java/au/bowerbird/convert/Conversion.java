package au.bowerbird.convert;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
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

    private final ConversionStore results;
    private final Batches batches;

    /** The latest messages that have a DSC or an MSH-14, by id. */
    private final NavigableMap<Long, byte[]> fragments = new TreeMap<>();

    private long lastRecord;

    /** It works on the caller's thread alone. */
    public Conversion(Mappings mappings, Checker checker, Workspace.Options options) {
        this(mappings, checker, options, 1);
    }

    /** With several threads, the checker must be thread-safe. The listeners are still called on the caller's thread. */
    @Internal
    public Conversion(Mappings mappings, Checker checker, Workspace.Options options, int threads) {
        this.results = new ConversionStore(checker, options);
        this.batches = new Batches(new Mapper(mappings), results, threads);
    }

    public void apply(Path file, Source source, Listener listener) throws IOException {
        read(file, source, listener);
        refuseHeld();
    }

    /**
     * Converts a file like {@link #apply(Path, Source, Listener)}, but a record that may be about someone else waits
     * for later files.
     */
    @Internal
    public void read(Path file, Source source, Listener ofFile) throws IOException {
        try {
            RecordFile.read(file, source, new Reader(ofFile));
        } finally {
            batches.apply();
        }
    }

    /**
     * Applies one record, and gives what it said.
     *
     * @throws Refusal when the service would refuse or hold the record
     */
    public Changes apply(Incoming record, Findings findings) {
        Passage passage = batches.applyAlone(++lastRecord, record, findings, earlierFragments());
        if (passage.refusal().isPresent()) {
            throw passage.refusal().get();
        }
        return passage.changes().orElseThrow();
    }

    /** Refuses the records that the service would still be holding. */
    @Internal
    public void refuseHeld() {
        batches.refuseHeld();
    }

    /** Each resulting resource as one line of JSON. */
    public void resources(Consumer<String> action) {
        results.forEach(action);
    }

    @Override
    public void close() {
        results.close();
    }

    private Fragments earlierFragments() {
        List<byte[]> latestFirst = List.copyOf(fragments.descendingMap().values());
        return () -> latestFirst;
    }

    private final class Reader implements RecordFile.Listener {
        private final Listener ofFile;
        private Listener current;

        Reader(Listener ofFile) {
            this.ofFile = ofFile;
            this.current = ofFile;
        }

        @Override
        public void member(String name) {
            batches.apply();
            current = ofFile.member(name);
        }

        @Override
        public void record(int number, Incoming record) {
            batches.add(new NumberedRecord(++lastRecord, number, record, earlierFragments(), current));
            fragments.headMap(lastRecord - Fragments.REACH).clear();
            if (record.format() == Format.HL7 && Fragments.mayBeOne(record.raw())) {
                fragments.put(lastRecord, record.raw());
            }
        }

        @Override
        public void skipped(int number, Skip why) {
            batches.then(() -> current.skipped(number, why));
        }

        @Override
        public void refused(int number, Incoming record, Refusal refusal) {
            fileRefused(number, refusal);
        }

        @Override
        public void warning(int number, Finding finding) {
            batches.then(() -> current.warning(number, finding));
        }

        @Override
        public void fileRefused(int number, Refusal refusal) {
            batches.then(() -> current.refused(number, refusal));
        }
    }
}
