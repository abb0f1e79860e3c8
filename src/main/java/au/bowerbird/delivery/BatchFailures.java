package au.bowerbird.delivery;

import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerFailure.Kind;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.queue.FailedTry;
import au.bowerbird.journal.queue.QueueLine;
import au.bowerbird.logging.Loggable;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jboss.logging.Logger;

/**
 * What becomes of a batch that failed.
 *
 * @param rests of a record that fails alone
 */
record BatchFailures(DeliveryQueue queue, ServerTarget server, ServerHealth contact, BatchSize size, Backoff rests) {
    private static final Logger LOG = Logger.getLogger(BatchFailures.class);

    /** Never throws, since Camel would log the failure, which may quote a patient. */
    void handle(Batch batch, Throwable failure) {
        if (batch.isOver()) {
            LOG.error("A step of the delivery route failed after its batch was settled", Loggable.trace(failure));
            return;
        }
        batch.end(List.of());
        try {
            var ofServer = ExceptionUtils.throwableOfType(failure, ServerFailure.class);
            if (ofServer != null) {
                blame(batch, ofServer);
            } else if (failure instanceof LinkageError
                    || ExceptionUtils.indexOfType(failure, JournalException.class) >= 0) {
                waitOut(failure);
            } else if (!batch.hasFailedStep()) {
                var summary = "a step that was added to the delivery route failed";
                LOG.error(StringUtils.capitalize(summary), Loggable.trace(failure));
                var cause = new Cause("INTERNAL_ERROR", "", summary + ": " + ExceptionUtils.getRootCause(failure));
                putOff(batch, cause, summary + ": see the log", false);
            } else {
                LOG.error("A batch failed in Bowerbird", Loggable.trace(failure));
                putOff(batch, Plan.internalError(failure), "an internal error: see the log", true);
            }
        } catch (RuntimeException | Error another) {
            waitOut(another);
        }
    }

    /** Backs off after a failure that is no record's fault. */
    void waitOut(Throwable failure) {
        var ofJournal = ExceptionUtils.throwableOfType(failure, JournalException.class);
        if (failure instanceof ServerFailure ofServer) {
            var until = contact.isOut(ofServer.ofEveryRecord(), ofServer.retryAfter());
            if (ofServer.kind() == Kind.THROTTLE) {
                throttle(until);
            }
        } else if (ofJournal != null) {
            contact.isOut(String.valueOf(ofJournal.getMessage()), Duration.ZERO);
        } else {
            LOG.error("Delivery failed", Loggable.trace(failure));
            contact.isOut("an internal error (" + failure.getClass().getSimpleName() + "): see the log", Duration.ZERO);
        }
    }

    /** If the server passes the probe, the fault may be a record's, whatever the status. */
    private void blame(Batch batch, ServerFailure failure) {
        if (failure.kind() == Kind.OUTAGE) {
            waitOut(failure);
        } else if (failure.kind() == Kind.THROTTLE) {
            waitOut(failure);
            // It may be too large for a quota, so it must not be first in line each time that the wait ends.
            batch.turn.putOff(new FailedTry(
                    batch.failed,
                    failure.getMessage(),
                    false,
                    Instant.EPOCH,
                    tries -> rests.after(tries).plus(failure.retryAfter()),
                    false));
        } else {
            size.failed();
            server.probe();
            server.needs.wereDenied(failure, batch.onlyRecord());
            var cause = new Cause("REJECTED", "", failure.ofOneRecord());
            var likesTaken = server.needs.lastAllowed(failure.needs()).orElse(batch.failed);
            var failedTry = new FailedTry(
                    batch.failed,
                    cause.text(),
                    failure.kind() == Kind.REFUSAL,
                    likesTaken,
                    rests::after,
                    failure.isSilence());
            putOff(batch, cause, failure.ofSomeRecords(), failedTry, List.of(failure.answer()));
        }
    }

    private void putOff(Batch batch, Cause cause, String summary, boolean isRefusal) {
        putOff(
                batch,
                cause,
                summary,
                new FailedTry(batch.failed, cause.text(), isRefusal, batch.failed, rests::after, false),
                List.of());
    }

    /** @param summary the cause with no patient data in it */
    private void putOff(Batch batch, Cause cause, String summary, FailedTry failedTry, List<String> answer) {
        var first = batch.records.keySet().iterator().next();
        boolean isGuilty = batch.turn.putOff(failedTry);
        contact.failedATry(batch.line == QueueLine.LIVE, batch.onlyRecord(), summary);
        if (isGuilty) {
            var planned =
                    Optional.ofNullable(batch.plan).map(plan -> plan.outcomes().get(0));
            var sent = planned.map(outcome -> outcome.trace().sent()).orElse(List.of());
            var held = List.of(new Outcome(
                    first.id(),
                    first.replays(),
                    cause,
                    planned.map(Outcome::findings).orElse(List.of()),
                    new Trace(List.of(), List.of(), sent, answer)));
            batch.turn.hold(held);
            batch.end(held);
        }
    }

    private void throttle(Instant until) {
        try {
            queue.throttle(until);
        } catch (JournalException e) {
            waitOut(e);
        }
    }
}
