package au.bowerbird.delivery;

import au.bowerbird.delivery.ServerFailure.Kind;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Queued;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.logging.Loggable;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jboss.logging.Logger;

/** Delivers one batch, halving it whenever it is refused, until only the guilty record is held. */
final class Round {
    private static final Logger LOG = Logger.getLogger(Round.class);
    private static final int TRIES_ON_CONFLICT = 6;
    private static final Backoff CONFLICT_PAUSE = new Backoff(Duration.ofMillis(20), Duration.ofSeconds(1));

    private final Courier courier;
    private final Turn turn;
    private final Suspects suspects;
    private final Clock clock;

    Round(Courier courier, Turn turn, Suspects suspects, Clock clock) {
        this.courier = courier;
        this.turn = turn;
        this.suspects = suspects;
        this.clock = clock;
    }

    /**
     * Returns false if the queue has changed and the rest of the batch must be chosen again. Throws
     * {@link ServerFailure} if delivery should wait.
     */
    boolean deliver(List<Queued> records) {
        try {
            var result = untilNoConflict(records);
            finish(result.outcomes(), result.ledgerChange());
            if (result.wrote()) {
                suspects.serverTookAWrite();
            }
            return !result.recovered();
        } catch (ServerFailure failure) {
            boolean refused = failure.kind() == Kind.REJECTED || failure.kind() == Kind.CONFLICT;
            if (records.size() == 1 && isGuilty(records.get(0), failure)) {
                return hold(records.get(0), failure);
            } else if (records.size() > 1 && refused) {
                return inHalves(records);
            }
            throw failure;
        } catch (JournalException | LinkageError noRecordsFault) {
            throw noRecordsFault;
        } catch (RuntimeException | Error bug) { // the HL7 validator throws plain Errors
            return records.size() == 1 ? holdForBug(records.get(0), bug) : inHalves(records);
        }
    }

    private Courier.Result untilNoConflict(List<Queued> records) {
        for (int tries = 1; ; tries++) {
            try {
                return courier.deliver(records, turn);
            } catch (ServerFailure failure) {
                if (failure.kind() != Kind.CONFLICT || tries == TRIES_ON_CONFLICT) {
                    throw failure;
                }
                Uninterruptibles.sleepUninterruptibly(CONFLICT_PAUSE.after(tries));
            }
        }
    }

    private boolean inHalves(List<Queued> records) {
        int middle = records.size() / 2;
        return deliver(records.subList(0, middle)) && deliver(records.subList(middle, records.size()));
    }

    /** A 412 that outlasts fresh reads means several matches for one identifier, which no retry cures. */
    private boolean isGuilty(Queued record, ServerFailure failure) {
        return failure.kind() == Kind.REJECTED
                || (failure.kind() == Kind.CONFLICT && failure.status() == 412)
                || (failure.kind() != Kind.OUTAGE
                        && suspects.failedAlone(record.entry().id(), clock.instant()));
    }

    private boolean hold(Queued record, ServerFailure failure) {
        var complaints = Answers.complaints(failure.answer());
        var cause = new Cause("REJECTED", "", failure.getMessage() + (complaints.isEmpty() ? "" : ": " + complaints));
        var planned = failure.attempted().stream().findFirst();
        var trace = planned.map(Outcome::trace).orElse(Trace.NONE);
        finish(
                List.of(new Outcome(
                        record.entry().id(),
                        record.entry().replays(),
                        cause,
                        planned.map(Outcome::findings).orElse(List.of()),
                        new Trace(List.of(), List.of(), trace.sent(), List.of(failure.answer())))),
                LedgerChange.NONE);
        return true;
    }

    private boolean holdForBug(Queued record, Throwable bug) {
        var entry = record.entry();
        Loggable.aboutRecord(
                entry.id(), () -> LOG.errorf(Loggable.trace(bug), "Record %d could not be applied", entry.id()));
        var cause = new Cause("INTERNAL_ERROR", "", "Bowerbird failed on this record: " + bug);
        finish(List.of(new Outcome(entry.id(), entry.replays(), cause, List.of(), Trace.NONE)), LedgerChange.NONE);
        return true;
    }

    private void finish(List<Outcome> outcomes, LedgerChange ledgerChange) {
        turn.finish(outcomes, ledgerChange);
        for (var outcome : outcomes) {
            suspects.clear(outcome.id());
            var cause = outcome.cause();
            if (cause != null) {
                Loggable.aboutRecord(outcome.id(), () -> LOG.warnf("Held record %d: %s", outcome.id(), cause.forLog()));
            } else if (LOG.isDebugEnabled()) {
                Loggable.aboutRecord(outcome.id(), () -> LOG.debugf("Delivered record %d", outcome.id()));
            }
        }
    }
}
