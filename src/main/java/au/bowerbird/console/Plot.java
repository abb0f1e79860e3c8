package au.bowerbird.console;

import au.bowerbird.monitor.Activity;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/**
 * An hour as bars, each with a narrower bar inside it. Heights are percentages.
 *
 * @param top the value at the top of the scale
 */
public record Plot(long top, List<Bar> bars) {
    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("HH:mm", Locale.ROOT);

    /** A bar is at least this high, so that one record among thousands still shows. */
    private static final int LEAST_HEIGHT = 2;

    public record Bar(String time, long value, long inner, long height, long innerHeight) {}

    static Plot of(
            List<Activity.Minute> minutes,
            ZoneId zone,
            ToLongFunction<Activity.Minute> value,
            ToLongFunction<Activity.Minute> inner) {
        long top = roundUp(minutes.stream()
                .mapToLong(minute -> Math.max(value.applyAsLong(minute), inner.applyAsLong(minute)))
                .max()
                .orElse(0));
        var bars = new ArrayList<Bar>();
        for (var minute : minutes) {
            long outside = value.applyAsLong(minute);
            long inside = inner.applyAsLong(minute);
            bars.add(new Bar(
                    CLOCK.format(minute.start().atZone(zone)),
                    outside,
                    inside,
                    height(outside, top),
                    height(inside, top)));
        }
        return new Plot(top, bars);
    }

    public long half() {
        return top / 2;
    }

    public String start() {
        return bars.get(0).time();
    }

    public String middle() {
        return bars.get(bars.size() / 2).time();
    }

    public long peak() {
        return bars.stream().mapToLong(Bar::value).max().orElse(0);
    }

    /** To 10, 20, 50, 100 and so on. */
    private static long roundUp(long most) {
        return LongStream.iterate(10, power -> power * 10)
                .flatMap(power -> LongStream.of(power, 2 * power, 5 * power))
                .filter(round -> round >= most)
                .findFirst()
                .orElseThrow();
    }

    private static long height(long value, long top) {
        return value == 0 ? 0 : Math.max(LEAST_HEIGHT, 100 * value / top);
    }
}
