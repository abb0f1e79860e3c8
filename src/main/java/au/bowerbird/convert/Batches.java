package au.bowerbird.convert;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Workspace;
import au.bowerbird.pipeline.Passage;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;

/** Takes records through mapping and merging a batch at a time, and tells their listeners how each went, in order. */
final class Batches {
    /** A patient's records in one batch are merged without being written and read again in between. */
    private static final int MOST_RECORDS = 1000;

    private static final int MOST_BYTES = 4 << 20;
    private static final int FEWEST_FOR_THREADS = 50;

    private final Mapper mapper;
    private final ConversionStore results;
    private final int threads;
    private final HoldingArea held = new HoldingArea();
    private final List<NumberedRecord> records = new ArrayList<>();

    /** What a listener is to be told before the record at each index, such as that a row was skipped. */
    private final ListMultimap<Integer, Runnable> remarks = ArrayListMultimap.create();

    private long bytes;

    Batches(Mapper mapper, ConversionStore results, int threads) {
        this.mapper = mapper;
        this.results = results;
        this.threads = threads;
    }

    void add(NumberedRecord record) {
        records.add(record);
        bytes += record.incoming().raw().length;
        applyIfFull();
    }

    /** Runs it once the records so far have been reported. */
    void then(Runnable remark) {
        remarks.put(records.size(), remark);
        applyIfFull();
    }

    /** Applies and reports all that has been added. */
    void apply() {
        try {
            if (threads == 1 || records.size() < FEWEST_FOR_THREADS || !applySideBySide()) {
                Set<String> changed = new LinkedHashSet<>();
                Portion portion = results.portionOf(
                        workspace -> report(index -> attempt(records.get(index), workspace, changed)));
                results.commit(List.of(portion), changed);
            }
        } finally {
            records.clear();
            remarks.clear();
            bytes = 0;
        }
    }

    /** Applies one record by itself, and never holds it. */
    Passage applyAlone(long id, Incoming record, Findings findings, Fragments earlier) {
        Passage passage = new Passage(id, record, Instant.now(), findings);
        passage.map(mapper, earlier);
        Portion portion = results.portionOf(workspace -> {
            passage.introduce(workspace);
            passage.merge(workspace);
        });
        results.commit(List.of(portion), passage.changed());
        return passage;
    }

    void refuseHeld() {
        held.refuseAll();
    }

    private void applyIfFull() {
        if (records.size() + remarks.size() >= MOST_RECORDS || bytes >= MOST_BYTES) {
            apply();
        }
    }

    private boolean applySideBySide() {
        List<Passage> passages = records.parallelStream().map(this::mapped).toList();
        SideBySide merging = new SideBySide(results, passages);
        if (!merging.merge(threads) || mayFreeOne(passages)) {
            return false;
        }
        Set<String> changed = new LinkedHashSet<>();
        passages.forEach(passage -> changed.addAll(passage.changed()));
        results.commit(merging.portions(), changed);
        report(index -> settle(records.get(index), passages.get(index)));
        return true;
    }

    /** A held record is tried again straight after the one that changes its patient, which only one thread can do. */
    private boolean mayFreeOne(List<Passage> passages) {
        Set<Key> newlyHeld = new HashSet<>();
        for (Passage passage : passages) {
            if (isToBeHeld(passage)) {
                passage.keys().forEach(key -> newlyHeld.add(key.inGroup()));
            } else if (!(held.isEmpty() && newlyHeld.isEmpty())
                    && identifies(passage)
                    && (held.awaitAny(passage.keys())
                            || passage.keys().stream().map(Key::inGroup).anyMatch(newlyHeld::contains))) {
                return true;
            }
        }
        return false;
    }

    private void report(IntConsumer record) {
        for (int index = 0; index < records.size(); index++) {
            remarks.get(index).forEach(Runnable::run);
            record.accept(index);
        }
        remarks.get(records.size()).forEach(Runnable::run);
    }

    private void attempt(NumberedRecord record, Workspace workspace, Set<String> changed) {
        Passage passage = mapped(record);
        passage.introduce(workspace);
        passage.merge(workspace);
        changed.addAll(passage.changed());
        settle(record, passage);
        if (!held.isEmpty() && identifies(passage)) {
            held.take(passage.keys()).forEach(freed -> attempt(freed, workspace, changed));
        }
    }

    private Passage mapped(NumberedRecord record) {
        Passage passage = new Passage(record.id(), record.incoming(), Instant.now(), new Findings());
        passage.map(mapper, record.earlier());
        return passage;
    }

    private void settle(NumberedRecord record, Passage passage) {
        Refusal refusal = passage.refusal().orElse(null);
        if (refusal == null) {
            record.listener()
                    .converted(
                            record.number(),
                            passage.changes().orElseThrow(),
                            passage.findings().all());
        } else if (isToBeHeld(passage)) {
            held.add(record, passage.keys(), refusal);
        } else {
            record.listener().refused(record.number(), refusal);
        }
    }

    private static boolean isToBeHeld(Passage passage) {
        return passage.changes().isPresent()
                && passage.refusal()
                        .filter(refusal -> refusal.reason() == Refusal.Reason.AMBIGUOUS_PATIENT)
                        .isPresent();
    }

    private static boolean identifies(Passage passage) {
        return passage.applied().stream()
                .flatMap(applied -> applied.differences().stream())
                .anyMatch(Applied.Difference::identifies);
    }
}
