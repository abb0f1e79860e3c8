package au.bowerbird.service;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.logging.Loggable;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/** Work that goes on whatever routes a site has, on a thread of its own. */
@Internal
public final class Repeating implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Repeating.class);
    private static final Duration AFTER_A_FAILURE = Duration.ofSeconds(5);

    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread;
    private boolean isFailing;

    /** @param step gives the time to rest before the next */
    public Repeating(String name, Supplier<Duration> step) {
        thread = new Thread(
                () -> {
                    var rest = Duration.ZERO;
                    while (!Uninterruptibles.awaitUninterruptibly(closed, rest)) {
                        rest = take(name, step);
                    }
                },
                name);
        thread.setDaemon(true);
    }

    public void start() {
        thread.start();
    }

    @Override
    public void close() {
        closed.countDown();
        Uninterruptibles.joinUninterruptibly(thread, AFTER_A_FAILURE);
    }

    private Duration take(String name, Supplier<Duration> step) {
        try {
            var rest = step.get();
            isFailing = false;
            return rest;
        } catch (JournalException reportedAsAProblem) {
            return AFTER_A_FAILURE;
        } catch (RuntimeException | OutOfMemoryError e) {
            if (!isFailing) {
                LOG.errorf(Loggable.trace(e), "The background work named %s failed", name);
            }
            isFailing = true;
            return AFTER_A_FAILURE;
        }
    }
}
