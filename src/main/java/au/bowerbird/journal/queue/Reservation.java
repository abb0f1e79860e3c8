package au.bowerbird.journal.queue;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.NodeLock;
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

    private Reservation(Set<String> heldOnThisNode, NodeLock turn) {
        this.heldOnThisNode = heldOnThisNode;
        this.turn = turn;
    }

    public static Optional<Reservation> take(
            Set<String> heldOnThisNode, NodeLock turn, Set<String> identifiers, Duration longestWait) {
        var names = identifiers.stream()
                .map(identifier -> "shared "
                        + Math.floorMod(identifier.toLowerCase(Locale.ROOT).hashCode(), LOCKS))
                .distinct()
                .sorted()
                .toList();
        var reservation = new Reservation(heldOnThisNode, turn);
        var waited = Stopwatch.createStarted();
        boolean isWhole = false;
        turn.startAdding();
        try {
            // Each is kept while the next is awaited, so a large batch gets its turn. In one order, they cannot
            // deadlock.
            for (var name : names) {
                while (!reservation.add(name)) {
                    if (waited.elapsed().compareTo(longestWait) > 0) {
                        return Optional.empty();
                    }
                    Uninterruptibles.sleepUninterruptibly(BETWEEN_TRIES);
                }
            }
            isWhole = true;
            return Optional.of(reservation);
        } finally {
            if (!isWhole) {
                reservation.close();
            }
        }
    }

    private boolean add(String name) {
        return (own.contains(name) || (heldOnThisNode.add(name) && own.add(name))) && turn.add(name);
    }

    @Override
    public void close() {
        try {
            turn.dropAdded();
        } finally {
            own.forEach(heldOnThisNode::remove);
        }
    }
}
