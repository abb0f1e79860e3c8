package au.bowerbird.convert;

import au.bowerbird.change.Key;
import au.bowerbird.change.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The records that may be about someone else. As in the service, each is tried again when its patient changes. */
final class HoldingArea {
    /**
     * Once the waiting records take this many bytes, any more are refused at once. So the heap does not limit the size
     * of a run.
     */
    private static final long MOST_BYTES = 64 << 20;

    private record Held(NumberedRecord record, Refusal refusal) {}

    private final Map<Long, Held> held = new TreeMap<>();
    private final Map<Key, Set<Long>> byKey = new HashMap<>();
    /** How many records keep each array in memory. Neighbours share the fragments that they may continue. */
    private final IdentityHashMap<byte[], Integer> kept = new IdentityHashMap<>();

    private long bytes;

    boolean isEmpty() {
        return held.isEmpty();
    }

    /** Whether a record about these keys could free one. */
    boolean awaitAny(Set<Key> keys) {
        return keys.stream().anyMatch(key -> byKey.containsKey(key.inGroup()));
    }

    void add(NumberedRecord record, Set<Key> keys, Refusal refusal) {
        if (bytes > MOST_BYTES) {
            record.listener().refused(record.number(), refusal);
            return;
        }
        for (byte[] array : arraysOf(record)) {
            bytes += kept.merge(array, 1, Integer::sum) == 1 ? array.length : 0;
        }
        held.put(record.id(), new Held(record, refusal));
        keys.forEach(key ->
                byKey.computeIfAbsent(key.inGroup(), unused -> new HashSet<>()).add(record.id()));
    }

    /** Removes and gives the records that have any of these keys, oldest first. */
    List<NumberedRecord> take(Set<Key> keys) {
        List<NumberedRecord> taken = keys.stream()
                .map(key -> byKey.remove(key.inGroup()))
                .filter(Objects::nonNull)
                .flatMap(Set::stream)
                .sorted()
                .map(held::remove)
                .filter(Objects::nonNull)
                .map(Held::record)
                .toList();
        taken.forEach(record -> arraysOf(record).forEach(this::release));
        return taken;
    }

    void refuseAll() {
        held.values()
                .forEach(each -> each.record().listener().refused(each.record().number(), each.refusal()));
        held.clear();
        byKey.clear();
        kept.clear();
        bytes = 0;
    }

    private void release(byte[] array) {
        if (kept.computeIfPresent(array, (unused, users) -> users == 1 ? null : users - 1) == null) {
            bytes -= array.length;
        }
    }

    private static List<byte[]> arraysOf(NumberedRecord record) {
        List<byte[]> arrays = new ArrayList<>(record.earlier().earlier());
        arrays.add(record.incoming().raw());
        return arrays;
    }
}
