package au.bowerbird.delivery;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** @param lowered those that are below their usual value */
record Limits(Map<Limit, Integer> lowered) {
    static final Limits NONE = new Limits(Map.of());

    int of(Limit limit) {
        return lowered.getOrDefault(limit, limit.usual);
    }

    boolean allow(Limit limit) {
        return of(limit) > 0;
    }

    boolean areAtomic() {
        return allow(Limit.TRANSACTIONS) && allow(Limit.ATOMICITY);
    }

    Limits atMost(Limit limit, int value) {
        if (value >= of(limit)) {
            return this;
        }
        var lower = new EnumMap<>(Map.of(limit, value));
        lowered.forEach(lower::putIfAbsent);
        return new Limits(lower);
    }

    Limits without(Limit limit) {
        return atMost(limit, 0);
    }

    List<String> inWords() {
        return lowered.entrySet().stream()
                .map(limit -> limit.getKey().inWords(limit.getValue()))
                .toList();
    }
}
