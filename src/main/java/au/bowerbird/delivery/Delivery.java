package au.bowerbird.delivery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.Patience;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.queue.BatchLimit;
import au.bowerbird.journal.queue.QueueLine;
import au.bowerbird.merge.Target;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Drains the journal into the FHIR server, and waits out whatever is in the way. routes/delivery.yaml drives it. */
public final class Delivery {
    /** How soon we notice work that another node took in or left behind. Our own wakes us at once. */
    private static final Duration POLL = Duration.ofMillis(250);

    private static final Duration WHILE_WAITING_IT_OUT = Duration.ofMillis(20);
    private static final Duration FIRST_BACKOFF = Duration.ofMillis(250);

    /** Why this node cannot deliver. It holds no patient data. */
    public record Trouble(String cause, Instant since) {}

    private final DeliveryQueue queue;
    private final Courier courier;
    private final int batchSize;
    private final BatchSize growing;
    private final ServerHealth contact;
    private final BatchFailures failures;
    private final Housekeeping chores;
    private final Clock clock;

    private boolean warm;

    /** Delivery is paused, throttled or backing off, so a new record is no reason to look again. */
    private boolean isWaitingItOut;

    private boolean retriedLast;

    public Delivery(DeliveryQueue queue, Courier courier, int batchSize, Duration maxBackoff, Clock clock) {
        this.queue = queue;
        this.courier = courier;
        this.batchSize = batchSize;
        this.growing = new BatchSize(batchSize, clock);
        this.contact = new ServerHealth(new Backoff(FIRST_BACKOFF, maxBackoff), courier.server.needs, clock);
        this.chores = courier.choresOn(queue);
        this.failures = new BatchFailures(
                queue, courier.server, contact, growing, new Backoff(FIRST_BACKOFF, maxBackoff.multipliedBy(4)));
        this.clock = clock;
    }

    /**
     * Delivers one batch, or waits a moment for one.
     *
     * @deprecated it is one worker with no route; routes/delivery.yaml takes from {@code journal:pending}
     */
    @Deprecated
    public synchronized void deliverNext() throws InterruptedException {
        startChores(Runnable::run);
        var batch = take(
                        retriedLast
                                ? List.of(QueueLine.LIVE, QueueLine.BULK, QueueLine.RETRY, QueueLine.SUSPECT)
                                : List.of(QueueLine.values()),
                        0,
                        BatchLimit.of(batchSize))
                .orElse(null);
        if (batch == null) {
            awaitNews();
        } else {
            retriedLast = batch.line == QueueLine.RETRY || batch.line == QueueLine.SUSPECT;
            deliver(batch, unused -> List.of(Step.values()).forEach(step -> run(step, batch)));
        }
    }

    public Optional<Trouble> trouble() {
        return contact.trouble();
    }

    /** How we have adapted to the FHIR server, a sentence each. */
    @Internal
    public List<String> adaptations() {
        return courier.server.dialect.limits().inWords();
    }

    /** The FHIR server, to read from. It may throw {@link ServerFailure}. */
    @Internal
    public Target server() {
        return courier.server;
    }

    public boolean paused() {
        return queue.paused();
    }

    /** Stops every node after the batches in hand. Intake goes on. */
    public void pause() {
        queue.setPaused(true);
    }

    /** Ends a pause, and cuts short every back-off. */
    public void resume() {
        contact.hurry();
        queue.hurry();
        queue.setPaused(false);
    }

    /** A batch from the first of these lines that has one. It must go to {@link #deliver}. */
    Optional<Batch> take(List<QueueLine> lines, int inHand) {
        return take(lines, inHand, growing.now());
    }

    private Optional<Batch> take(List<QueueLine> lines, int inHand, BatchLimit limit) {
        try {
            if (!warm) {
                chores.recallLimits();
                courier.warmUp();
                warm = true;
            }
            isWaitingItOut = !lines.isEmpty() && (!contact.allowsABatch(inHand) || !queue.isOpen());
            if (lines.isEmpty() || isWaitingItOut) {
                return Optional.empty();
            }
            var batch = firstOf(
                    lines.stream()
                            .filter(line -> line == QueueLine.LIVE || !contact.allowsOnlyLiveOnes())
                            .toList(),
                    limit);
            if (batch.isPresent()) {
                contact.tries();
            } else if (inHand == 0 && contact.isDueAProbe()) {
                // It shows a wrong address or a dead server before a record has to wait for it.
                contact.tries();
                courier.server.probe();
                contact.answers();
            }
            return batch;
        } catch (RuntimeException | Error failure) {
            failures.waitOut(failure);
            return Optional.empty();
        }
    }

    void startChores(Executor thread) {
        chores.startIfDue(thread, contact.isRefusingEveryone());
    }

    void awaitNews() throws InterruptedException {
        if (isWaitingItOut) {
            Thread.sleep(WHILE_WAITING_IT_OUT.toMillis());
        }
        queue.awaitNews(POLL);
    }

    void wake() {
        queue.wake();
    }

    /** Sends a batch along a route of steps, and then frees its patients, however that went. */
    void deliver(Batch batch, Consumer<Batch> route) {
        try {
            try {
                route.accept(batch);
                batch.requireOver();
            } catch (Exception | Error failure) {
                fail(batch, failure);
            } finally {
                batch.turn.close();
            }
        } catch (RuntimeException unreleased) {
            failures.waitOut(unreleased);
        }
    }

    void run(Step step, Batch batch) {
        Runnable work = () -> batch.take(
                step,
                switch (step) {
                    case MAP -> courier::map;
                    case INTRODUCE -> courier::introduce;
                    case FETCH -> courier::fetch;
                    case MERGE -> courier::merge;
                    case VALIDATE -> courier::validate;
                    case CONFIRM -> this::confirm;
                    case WRITE -> courier::write;
                    case SETTLE -> this::settle;
                });
        if (batch.line == QueueLine.SUSPECT) {
            work.run(); // it may only be slow, and keeps no other patient waiting
        } else {
            Patience.applyTo(work);
        }
    }

    void fail(Batch batch, Throwable failure) {
        batch.failed = clock.instant();
        failures.handle(batch, failure);
    }

    private void confirm(Batch batch) {
        if (courier.confirm(batch)) {
            contact.tookAWrite();
        }
    }

    private void settle(Batch batch) {
        growing.settled(batch.records.size());
        if (courier.settle(batch)) {
            contact.tookAWrite();
        } else {
            contact.answers();
        }
    }

    private Optional<Batch> firstOf(List<QueueLine> lines, BatchLimit limit) {
        var turn = queue.takeTurn().orElseThrow();
        Optional<Batch> batch = Optional.empty();
        try {
            for (int i = 0; i < lines.size() && batch.isEmpty(); i++) {
                var records = turn.take(lines.get(i), limit);
                batch = records.isEmpty()
                        ? batch
                        : Optional.of(new Batch(turn, lines.get(i), records, clock.instant()));
            }
            return batch;
        } finally {
            if (batch.isEmpty()) {
                turn.close();
            }
        }
    }
}
