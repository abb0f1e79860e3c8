package au.bowerbird.delivery.server;

import au.bowerbird.change.Internal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The server's limits. {@code lowered} has those that are below their usual value. */
@Internal
public record Limits(Map<Limit, Integer> lowered) {
    public static final Limits NONE = new Limits(Map.of());

    public int of(Limit limit) {
        return lowered.getOrDefault(limit, limit.usual);
    }

    public boolean allow(Limit limit) {
        return of(limit) > 0;
    }

    public boolean areAtomic() {
        return allow(Limit.TRANSACTIONS) && allow(Limit.ATOMICITY);
    }

    public Limits atMost(Limit limit, int value) {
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

    public List<String> inWords() {
        return lowered.entrySet().stream()
                .map(limit -> limit.getKey().inWords(limit.getValue()))
                .toList();
    }
}
