package au.bowerbird.convert;

import au.bowerbird.change.Key;
import au.bowerbird.pipeline.Passage;
import com.google.common.collect.Iterators;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Merges a batch on several threads, each with whole patients. The result counts only if no thread has read what another
 * wrote, so it is always what one thread would have given.
 */
final class SideBySide {
    /** Small shares keep every thread busy to the end, and leave the collector little to copy. */
    private static final int SHARES_FOR_A_THREAD = 16;

    private final ConversionStore results;
    private final List<Passage> passages;
    private final List<Portion> portions = new ArrayList<>();

    /** @param passages mapped, and in order */
    SideBySide(ConversionStore results, List<Passage> passages) {
        this.results = results;
        this.passages = passages;
    }

    /** Returns false if the records must be mapped again, and merged in order. */
    boolean merge(int threads) {
        // As in the service, the practitioners and places that all patients share come first.
        portions.add(results.portionOf(workspace -> passages.forEach(passage -> passage.introduce(workspace))));
        portions.addAll(shares(threads * SHARES_FOR_A_THREAD).parallelStream()
                .map(share -> results.portionOf(workspace -> share.forEach(passage -> passage.merge(workspace))))
                .toList());
        return Portion.areIndependent(portions);
    }

    List<Portion> portions() {
        return portions;
    }

    /** A record goes with the first that had one of its numbers, and otherwise to the next share in turn. */
    private List<List<Passage>> shares(int count) {
        List<List<Passage>> shares =
                Stream.<List<Passage>>generate(ArrayList::new).limit(count).toList();
        Map<String, List<Passage>> byNumber = new HashMap<>();
        Iterator<List<Passage>> inTurn = Iterators.cycle(shares);
        for (Passage passage : passages) {
            Set<Key> keys = passage.keys();
            List<Passage> share = keys.stream()
                    .map(key -> byNumber.get(key.value()))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseGet(inTurn::next);
            share.add(passage);
            keys.forEach(key -> byNumber.putIfAbsent(key.value(), share));
        }
        return shares;
    }
}
