package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import java.time.Duration;
import java.time.Instant;
import java.util.function.IntFunction;

/**
 * A try that failed while the FHIR server was up.
 *
 * @param failed when; only a write that begins after that shows that the server takes other records
 * @param isRefusal its content was found at fault, so the same is to be expected again
 * @param likesTaken no write after this counts against it, as the server has not since taken all that it needs
 * @param rest how long a record waits, by the number of times that it has failed alone
 * @param isSilence it got no answer, so each further try is slow to fail
 */
@Internal
public record FailedTry(
        Instant failed,
        String cause,
        boolean isRefusal,
        Instant likesTaken,
        IntFunction<Duration> rest,
        boolean isSilence) {
    /** How many parts its records go again in. */
    int parts() {
        return isSilence ? 8 : 4;
    }
}
