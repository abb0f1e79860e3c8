package au.bowerbird.delivery;

import com.google.common.collect.Comparators;
import java.time.Duration;

/** A wait that doubles with each failure in a row, up to a limit. */
record Backoff(Duration first, Duration longest) {
    Duration after(int failures) {
        return Comparators.min(first.multipliedBy(1L << Math.min(failures - 1, 20)), longest);
    }
}
