package au.bowerbird.delivery;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Queued;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.LedgerChange;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import au.bowerbird.validation.Validator;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.hl7.fhir.r4.model.Provenance;

/** Makes one try at delivering some records: read, merge, validate, and write in one transaction. */
public final class Courier {
    private static final Key NOBODY = new Key("urn:bowerbird:probe", "nobody");

    /** @param outcomes of the records asked for, unless {@code recovered}: then the batch must be chosen again */
    record Result(List<Outcome> outcomes, LedgerChange ledgerChange, boolean wrote, boolean recovered) {
        static Result recovered(List<Outcome> outcomes, LedgerChange ledgerChange) {
            return new Result(outcomes, ledgerChange, true, true);
        }
    }

    private final Supplier<Mapper> mapper;
    private final Workspace.Options options;
    private final Validator validator;
    private final String base;
    private final ServerTarget server;
    private final LostAnswers lostAnswers;
    private final UnaryOperator<String> transactionRoute;
    private final Clock clock;

    /** @param transactionRoute sends a transaction's JSON, and gives the answer's */
    public Courier(
            Supplier<Mapper> mapper,
            Workspace.Options options,
            Validator validator,
            FhirHttp http,
            UnaryOperator<String> transactionRoute,
            Clock clock) {
        this.mapper = mapper;
        this.options = options;
        this.validator = validator;
        this.base = http.base().toString();
        this.server = new ServerTarget(http);
        this.lostAnswers = new LostAnswers(server, new Withdrawal(server, this::send));
        this.transactionRoute = transactionRoute;
        this.clock = clock;
    }

    void warmUp() {
        validator.warmUp();
    }

    /** Throws unless the server answers a search. */
    void probe() {
        server.find("Patient", Set.of(NOBODY));
    }

    /** Throws {@link ServerFailure}. The caller finishes the outcomes. */
    Result deliver(List<Queued> records, Turn turn) {
        var workspace = new Workspace(server, turn.ledger(), validator::check, options);
        var plan = Plan.of(records, mapper.get(), turn::before, workspace, base, this::provenance);

        // After the reads, not before: an attempt that commits later than this makes our own write conflict.
        var earlier = lostAnswers.committed(turn);
        if (earlier.isPresent()) {
            return earlier.get();
        } else if (turn.join(plan.reached())) {
            return new Result(List.of(), LedgerChange.NONE, false, true);
        } else if (plan.transaction().isEmpty()) {
            return new Result(plan.outcomes(), plan.ledgerChange(), false, false);
        }
        long attempt = turn.attempt(plan.outcomes(), plan.ledgerChange());
        try {
            var answer = plan.transaction().answered(send(plan.transaction().json()));
            return new Result(
                    plan.outcomes().stream()
                            .map(outcome -> outcome.with(answer::addTo))
                            .toList(),
                    plan.ledgerChange().resolving(answer.references()),
                    true,
                    false);
        } catch (ServerFailure failure) {
            if (!failure.leavesDoubt()) {
                turn.forget(attempt);
            }
            throw failure.after(plan.outcomes());
        }
    }

    private Provenance provenance(Entry record, List<String> targets) {
        var provenance = Provenances.of(record, targets, clock.instant());
        var violations = validator.check(provenance, null);
        if (!violations.isEmpty()) {
            throw new IllegalStateException("the Provenance is invalid: " + violations);
        }
        return provenance;
    }

    /** Camel and HAPI each wrap what the HTTP client throws. Whatever else the route throws is no record's fault. */
    private String send(String json) {
        try {
            return transactionRoute.apply(json);
        } catch (RuntimeException e) {
            var failure = ExceptionUtils.throwableOfType(e, ServerFailure.class);
            var broken = ExceptionUtils.throwableOfType(e, IOException.class);
            var name = ExceptionUtils.getRootCause(e).getClass().getSimpleName();
            if (failure != null) {
                throw failure;
            }
            throw broken != null
                    ? ServerFailure.broken(broken)
                    : ServerFailure.of(ServerFailure.Kind.OUTAGE, "the fhir-transaction route failed (" + name + ")");
        }
    }
}
