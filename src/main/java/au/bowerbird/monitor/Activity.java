package au.bowerbird.monitor;

import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** This node's last hour, a minute at a time, for the console's plots. It starts afresh with the node. */
@Singleton
public class Activity {
    private static final int MINUTES = 60;

    /**
     * Counts of records.
     *
     * @param pending the most that were seen waiting
     */
    public record Minute(Instant start, long received, long delivered, long pending) {
        Minute plus(Minute other) {
            return new Minute(
                    start, received + other.received, delivered + other.delivered, Math.max(pending, other.pending));
        }
    }

    private final Clock clock;
    private final TreeMap<Instant, Minute> minutes = new TreeMap<>();

    Activity(Clock clock) {
        this.clock = clock;
    }

    /** Oldest first, ending with the current minute. */
    public synchronized List<Minute> lastHour() {
        var now = thisMinute();
        return IntStream.range(0, MINUTES)
                .mapToObj(i -> now.minus(MINUTES - 1 - i, ChronoUnit.MINUTES))
                .map(start -> minutes.getOrDefault(start, new Minute(start, 0, 0, 0)))
                .toList();
    }

    void received() {
        add(new Minute(thisMinute(), 1, 0, 0));
    }

    void delivered() {
        add(new Minute(thisMinute(), 0, 1, 0));
    }

    void pending(long records) {
        add(new Minute(thisMinute(), 0, 0, records));
    }

    private synchronized void add(Minute more) {
        minutes.merge(more.start(), more, Minute::plus);
        if (minutes.size() > MINUTES) {
            minutes.pollFirstEntry();
        }
    }

    private Instant thisMinute() {
        return clock.instant().truncatedTo(ChronoUnit.MINUTES);
    }
}
