package au.bowerbird.delivery;

import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Records whose transaction failed, when sent alone, in a way that may or may not be an outage. Each is set aside so
 * that other patients go on. It earns a strike only if the server took another write since it last failed, so an outage
 * convicts nobody.
 */
final class Suspects {
    static final int STRIKES = 10;
    private static final int MOST = 50;
    private static final Duration FIRST_REST = Duration.ofSeconds(1);

    private record Suspect(int strikes, Instant restsUntil, boolean othersSucceeded) {}

    private final Map<Long, Suspect> suspects = new LinkedHashMap<>();
    private final Backoff rests;

    Suspects(Duration longestRest) {
        rests = new Backoff(FIRST_REST, longestRest);
    }

    /** Returns whether the record has now failed too often, and should be held. */
    boolean failedAlone(long id, Instant now) {
        var before = suspects.remove(id);
        int strikes = before == null ? 0 : before.strikes() + (before.othersSucceeded() ? 1 : 0);
        if (strikes == STRIKES) {
            return true;
        }
        if (suspects.size() == MOST) {
            suspects.remove(suspects.keySet().iterator().next());
        }
        suspects.put(id, new Suspect(strikes, now.plus(rests.after(strikes + 1)), false));
        return false;
    }

    void serverTookAWrite() {
        suspects.replaceAll((id, suspect) -> new Suspect(suspect.strikes(), suspect.restsUntil(), true));
    }

    void clear(long id) {
        suspects.remove(id);
    }

    boolean contains(long id) {
        return suspects.containsKey(id);
    }

    /** Those that wait while there is other work. */
    List<Long> setAside(Instant now) {
        return ids(suspect -> !suspect.othersSucceeded() || now.isBefore(suspect.restsUntil()));
    }

    /** Those that wait even when there is none. */
    List<Long> resting(Instant now) {
        return ids(suspect -> suspect.strikes() > 0 && now.isBefore(suspect.restsUntil()));
    }

    private List<Long> ids(Predicate<Suspect> test) {
        return suspects.entrySet().stream()
                .filter(suspect -> test.test(suspect.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }
}
