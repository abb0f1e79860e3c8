package au.bowerbird.journal;

import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The pending records. Nodes take turns at it, one batch at a time, which keeps every patient's records in order. */
public final class DeliveryQueue {
    private final Database database;
    private final Clock clock;
    private final Semaphore news = new Semaphore(0);
    private volatile Consumer<Finished> listener = finished -> {};

    DeliveryQueue(Database database, Clock clock) {
        this.database = database;
        this.clock = clock;
    }

    /** Empty while another node has the turn. One thread on each node asks for it, and closes it. */
    public Optional<Turn> takeTurn() {
        return NodeLock.take(database, "delivery").map(lock -> new Turn(database, lock, clock, listener));
    }

    /** The listener hears of each record that this node finishes, after the commit. */
    public void onFinished(Consumer<Finished> listener) {
        this.listener = listener;
    }

    /** Waits until this node has queued something since the last wait, or the time is up. */
    public void awaitNews(Duration atMost) throws InterruptedException {
        if (news.tryAcquire(atMost.toMillis(), TimeUnit.MILLISECONDS)) {
            news.drainPermits();
        }
    }

    public void wake() {
        if (news.availablePermits() == 0) {
            news.release();
        }
    }

    /** A pause holds for every node, and outlasts a restart. */
    public void setPaused(boolean paused) {
        database.change(handle -> handle.execute("UPDATE delivery SET paused = ?", paused));
        wake();
    }

    public boolean paused() {
        return database.read(handle -> handle.select("SELECT paused FROM delivery")
                .mapTo(Boolean.class)
                .one());
    }
}
