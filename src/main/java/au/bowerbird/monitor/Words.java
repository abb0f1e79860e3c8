package au.bowerbird.monitor;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** How a constant is spelt in the API, the console and metric labels. */
public final class Words {
    private Words() {}

    public static String of(Enum<?> constant) {
        return of(constant.name());
    }

    public static String of(String constant) {
        return constant.toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static List<String> all(Class<? extends Enum<?>> type) {
        return Stream.of(type.getEnumConstants()).map(Words::of).toList();
    }

    /** Such as "1 record" or "2,000 records". */
    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    /** Says a length of time in its largest whole unit. */
    public static String span(Duration time) {
        if (time.toDays() > 1) {
            return count(time.toDays(), "day");
        } else if (time.toHours() > 1) {
            return count(time.toHours(), "hour");
        }
        return time.toMinutes() > 0
                ? count(time.toMinutes(), "minute")
                : count(Math.max(0, time.toSeconds()), "second");
    }
}
