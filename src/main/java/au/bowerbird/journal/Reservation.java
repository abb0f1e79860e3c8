package au.bowerbird.journal;

import au.bowerbird.change.Internal;
import com.google.common.base.Stopwatch;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * One worker's sole right, across all nodes, to write the shared resources that have some identifiers. It lasts until
 * it is closed, or its node dies.
 */
@Internal
public final class Reservation implements AutoCloseable {
    /** Identifiers share this many locks, so that a file of all the staff cannot fill PostgreSQL's table of them. */
    private static final int LOCKS = 256;

    private static final Duration BETWEEN_TRIES = Duration.ofMillis(20);

    private final Set<String> heldOnThisNode;
    private final NodeLock turn;
    private final List<String> own = new ArrayList<>();
    private boolean isShared;

    private Reservation(Set<String> heldOnThisNode, NodeLock turn) {
        this.heldOnThisNode = heldOnThisNode;
        this.turn = turn;
    }

    static Optional<Reservation> take(
            Set<String> heldOnThisNode, NodeLock turn, Set<String> identifiers, Duration longestWait) {
        var names = identifiers.stream()
                .map(identifier -> "shared "
                        + Math.floorMod(identifier.toLowerCase(Locale.ROOT).hashCode(), LOCKS))
                .distinct()
                .sorted()
                .toList();
        for (var waited = Stopwatch.createStarted();
                waited.elapsed().compareTo(longestWait) < 0;
                Uninterruptibles.sleepUninterruptibly(BETWEEN_TRIES)) {
            var reservation = new Reservation(heldOnThisNode, turn);
            try {
                if (reservation.takeAll(names)) {
                    return Optional.of(reservation);
                }
            } finally {
                if (!reservation.isShared) {
                    reservation.close();
                }
            }
        }
        return Optional.empty();
    }

    private boolean takeAll(List<String> names) {
        isShared = names.stream().allMatch(name -> heldOnThisNode.add(name) && own.add(name)) && turn.add(names);
        return isShared;
    }

    @Override
    public void close() {
        try {
            if (isShared) {
                turn.dropAdded();
            }
        } finally {
            own.forEach(heldOnThisNode::remove);
        }
    }
}
