package au.bowerbird.convert;

import au.bowerbird.change.Key;
import au.bowerbird.pipeline.Passage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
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
        Portion parties = results.newPortion();
        passages.forEach(passage -> passage.introduce(parties.workspace));
        parties.finish();
        portions.add(parties);
        portions.addAll(shares(threads).parallelStream().map(this::merged).toList());
        return portions.stream()
                .noneMatch(one -> portions.stream().anyMatch(other -> !one.equals(other) && one.dependsOn(other)));
    }

    List<Portion> portions() {
        return portions;
    }

    private Portion merged(List<Passage> share) {
        Portion portion = results.newPortion();
        share.forEach(passage -> passage.merge(portion.workspace));
        portion.finish();
        return portion;
    }

    /** A record goes with the first that had one of its numbers, and otherwise to the smallest share. */
    private List<List<Passage>> shares(int count) {
        List<List<Passage>> shares =
                Stream.<List<Passage>>generate(ArrayList::new).limit(count).toList();
        Map<String, List<Passage>> byNumber = new HashMap<>();
        for (Passage passage : passages) {
            Set<Key> keys = passage.keys();
            List<Passage> share = keys.stream()
                    .map(key -> byNumber.get(key.value()))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseGet(() -> Collections.min(shares, Comparator.comparingInt(List::size)));
            share.add(passage);
            keys.forEach(key -> byNumber.putIfAbsent(key.value(), share));
        }
        return shares;
    }
}
