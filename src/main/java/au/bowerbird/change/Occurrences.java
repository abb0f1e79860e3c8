package au.bowerbird.change;

import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The form of a key that one message may give several things, such as two reports of one test: a stem, then {@code #1},
 * {@code #2} and so on. These keys are in identifiers on users' servers, so the form is fixed.
 */
@Internal
public final class Occurrences {
    private static final Pattern ENDING = Pattern.compile("#\\d+$");

    private Occurrences() {}

    public static String key(String stem, int occurrence) {
        return stem + "#" + occurrence;
    }

    /** The key of the next thing with this stem, which it counts in {@code seen}. */
    public static String next(String stem, Map<String, Integer> seen) {
        return key(stem, seen.merge(stem, 1, Integer::sum));
    }

    /** The keys from this occurrence on, without end. */
    public static Stream<String> from(String stem, int first) {
        return Stream.iterate(first, n -> n + 1).map(n -> key(stem, n));
    }

    public static String stemOf(String key) {
        return ENDING.matcher(key).replaceFirst("");
    }
}
