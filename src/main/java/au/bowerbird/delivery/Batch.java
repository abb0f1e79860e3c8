package au.bowerbird.delivery;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Queued;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.journal.queue.QueueLine;
import au.bowerbird.logging.Loggable;
import au.bowerbird.merge.Workspace;
import au.bowerbird.pipeline.Passage;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One try at some records, and how far it has got. It is the body of the exchanges in routes/delivery.yaml. */
@Internal
public final class Batch {
    private static final Logger LOG = Logger.getLogger(Batch.class);

    final Turn turn;
    final QueueLine line;
    /** Oldest first. */
    final Map<Entry, Passage> records = new LinkedHashMap<>();

    @Nullable
    Workspace workspace;

    @Nullable
    Plan plan;
    /** What was written of each record's practitioners, organisations and places, by its id. */
    final Map<Long, Trace> introduced = new HashMap<>();

    /** The entries of earlier tries that left no trace. */
    List<String> overtaken = List.of();
    /** When its transaction was sent, and when it failed. Each starts as the time that it was taken. */
    Instant began;

    Instant failed;

    private final Deque<Step> toCome = new ArrayDeque<>(List.of(Step.values()));
    private boolean isOver;
    /** A route may catch it, and must not then go on. */
    private @Nullable Throwable failure;

    Batch(Turn turn, QueueLine line, List<Queued> queued, Instant now) {
        this.turn = turn;
        this.line = line;
        this.began = now;
        this.failed = now;
        queued.forEach(record -> records.put(
                record.entry(),
                new Passage(
                        record.entry().id(), record.incoming(), record.entry().receivedAt(), new Findings())));
    }

    /** No edit to a route may settle a record that was not written. */
    void take(Step step, Consumer<Batch> work) {
        if (!isOver) {
            if (failure != null || step != toCome.element()) {
                throw unfinished();
            }
            try {
                work.accept(this);
            } catch (RuntimeException | Error e) {
                failure = e;
                throw e;
            }
            toCome.remove();
        }
    }

    Optional<Long> onlyRecord() {
        return records.keySet().stream()
                .filter(only -> records.size() == 1)
                .findFirst()
                .map(Entry::id);
    }

    boolean isOver() {
        return isOver;
    }

    /** Whether one of our own steps failed, and not one that a site added to the route. */
    boolean hasFailedStep() {
        return failure != null;
    }

    void requireOver() {
        if (!isOver) {
            throw unfinished();
        }
    }

    /** The remaining steps do nothing, and any record without an outcome is taken again. */
    void end(List<Outcome> finished) {
        isOver = true;
        for (var outcome : finished) {
            var cause = outcome.cause();
            if (cause != null) {
                Loggable.aboutRecord(outcome.id(), () -> LOG.warnf("Held record %d: %s", outcome.id(), cause.forLog()));
            } else if (LOG.isDebugEnabled()) {
                Loggable.aboutRecord(outcome.id(), () -> LOG.debugf("Delivered record %d", outcome.id()));
            }
        }
    }

    private RuntimeException unfinished() {
        return failure != null
                ? ExceptionUtils.asRuntimeException(failure)
                : ServerFailure.of(
                        ServerFailure.Kind.OUTAGE,
                        "routes/delivery.yaml skips the step "
                                + toCome.element().beanName());
    }

    /** Says nothing of the content, since Camel may log a body. */
    @Override
    public String toString() {
        return records.size() + " records";
    }
}
