package au.bowerbird.intake.mllp;

import au.bowerbird.change.Internal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An open MLLP connection.
 *
 * @param port ours
 */
@Internal
public record Connection(String peer, int port, Instant openedAt, long messages, @Nullable Instant lastMessageAt) {
    Connection heardAt(Instant now) {
        return new Connection(peer, port, openedAt, messages + 1, now);
    }
}
