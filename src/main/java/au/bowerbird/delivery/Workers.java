package au.bowerbird.delivery;

import static au.bowerbird.journal.queue.QueueLine.BULK;
import static au.bowerbird.journal.queue.QueueLine.LIVE;
import static au.bowerbird.journal.queue.QueueLine.RETRY;
import static au.bowerbird.journal.queue.QueueLine.SUSPECT;

import au.bowerbird.journal.queue.QueueLine;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.camel.Endpoint;
import org.apache.camel.Processor;
import org.apache.camel.support.DefaultConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The journal's consumer. One thread takes batches, and each goes along the route on a worker of its own. */
final class Workers extends DefaultConsumer {
    static final String BATCH = "BowerbirdBatch";

    private final Delivery delivery;
    private final int workers;
    private final Multiset<QueueLine> inHand = ConcurrentHashMultiset.create();
    private final ExecutorService threads = Executors.newCachedThreadPool(new ThreadFactoryBuilder()
            .setNameFormat("delivery-%d")
            .setDaemon(true)
            .build());

    /** Counts starts and stops, so that a taker knows when its own start has ended. */
    private final AtomicInteger run = new AtomicInteger();

    Workers(Endpoint endpoint, Processor route, Delivery delivery, int workers) {
        super(endpoint, route);
        this.delivery = delivery;
        this.workers = workers;
    }

    @Override
    protected void doStart() throws Exception {
        super.doStart();
        int own = run.incrementAndGet();
        threads.execute(() -> takeBatches(own));
    }

    /** Camel then waits for the exchanges in flight. */
    @Override
    protected void doStop() throws Exception {
        run.incrementAndGet();
        delivery.wake();
        super.doStop();
    }

    private void takeBatches(int own) {
        try {
            while (run.get() == own) {
                Batch batch = null;
                if (getEndpoint().getCamelContext().isStarted()) {
                    delivery.startChores(threads);
                    batch = delivery.take(openLines(inHand, workers), inHand.size())
                            .orElse(null);
                }
                if (batch == null) {
                    delivery.awaitNews();
                } else {
                    start(batch);
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Gives the lines that the next batch may come from, in order of preference. One worker more than the setting takes
     * only live messages. Retries come before files for half of the workers, and after files for the rest. One of
     * each kind also comes before a backlog of live messages, which would otherwise keep them waiting until it ends. A
     * suspect may take a whole time-out, so suspects never have more than half of the workers.
     */
    static List<QueueLine> openLines(Multiset<QueueLine> inHand, int workers) {
        int retries = inHand.count(RETRY) + inHand.count(SUSPECT);
        if (inHand.size() > workers) {
            return List.of();
        } else if (retries + inHand.count(BULK) >= workers) {
            return List.of(LIVE);
        }
        boolean retriesHaveTheirShare = 2 * retries >= workers;
        var beforeLive = Stream.of(RETRY, SUSPECT)
                .filter(line -> !retriesHaveTheirShare && inHand.contains(LIVE) && !inHand.contains(line));
        var rest =
                retriesHaveTheirShare ? Stream.of(LIVE, BULK, RETRY, SUSPECT) : Stream.of(LIVE, RETRY, SUSPECT, BULK);
        return Stream.concat(beforeLive, rest)
                .distinct()
                .filter(line -> line != SUSPECT || inHand.count(SUSPECT) < Math.max(1, workers / 2))
                .toList();
    }

    private void start(Batch batch) {
        inHand.add(batch.line);
        threads.execute(() -> work(batch));
    }

    private void work(Batch batch) {
        try {
            delivery.deliver(batch, this::route);
        } finally {
            inHand.remove(batch.line);
            delivery.wake();
        }
    }

    private void route(Batch batch) {
        var exchange = getEndpoint().createExchange();
        exchange.setProperty(BATCH, batch);
        exchange.getIn().setBody(batch);
        try {
            getProcessor().process(exchange);
        } catch (Exception e) {
            exchange.setException(e);
        }
        if (exchange.getException() != null) {
            throw ExceptionUtils.asRuntimeException(exchange.getException());
        }
    }
}
