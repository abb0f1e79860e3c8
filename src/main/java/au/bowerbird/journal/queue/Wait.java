package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Why a pending record has not been delivered, though the FHIR server is up.
 *
 * @param record the one that failed, which may be an earlier one of the same patient
 * @param nextTry absent while it has only failed with others, and so goes again at once
 * @param cause may hold patient data
 */
@Internal
public record Wait(long record, int tries, @Nullable Instant nextTry, String cause) {}
