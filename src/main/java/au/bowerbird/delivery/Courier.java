package au.bowerbird.delivery;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.Entry;
import au.bowerbird.logging.Loggable;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import au.bowerbird.validation.Validator;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Provenance;
import org.jboss.logging.Logger;

/** What each step does to a batch. Any may throw {@link ServerFailure}. */
public final class Courier {
    private static final Logger LOG = Logger.getLogger(Courier.class);

    private final Supplier<Mapper> mapper;
    private final Workspace.Options options;
    private final Validator validator;
    private final ServerTarget server;
    private final Patience patience;
    private final Clock clock;

    /** @param transactionRoute sends a transaction's JSON, and gives the answer's */
    public Courier(
            Supplier<Mapper> mapper,
            Workspace.Options options,
            Validator validator,
            FhirHttp http,
            UnaryOperator<String> transactionRoute,
            Clock clock) {
        this(mapper, options, validator, http, FhirCalls.readingDirectly(http, transactionRoute), clock);
    }

    @Internal
    public Courier(
            Supplier<Mapper> mapper,
            Workspace.Options options,
            Validator validator,
            FhirHttp http,
            FhirCalls calls,
            Clock clock) {
        this.mapper = mapper;
        this.options = options;
        this.validator = validator;
        this.server = new ServerTarget(http.base(), calls);
        this.patience = http.patience;
        this.clock = clock;
    }

    void warmUp() {
        validator.warmUp();
    }

    void probe() {
        server.probe();
    }

    void map(Batch batch) {
        var current = mapper.get();
        batch.records.forEach((entry, passage) -> passage.map(current, batch.turn.before(entry)));
    }

    void fetch(Batch batch) {
        batch.workspace = new Workspace(server, batch.turn.ledger(), validator::check, options);
        batch.workspace.prefetch(batch.records.values().stream()
                .flatMap(passage -> passage.changes().stream())
                .toList());
    }

    void merge(Batch batch) {
        batch.records.forEach((entry, passage) -> {
            passage.merge(requireNonNull(batch.workspace));
            passage.fault()
                    .ifPresent(fault -> Loggable.aboutRecord(
                            entry.id(),
                            () -> LOG.errorf(Loggable.trace(fault), "Record %d could not be applied", entry.id())));
        });
    }

    void validate(Batch batch) {
        batch.plan = Plan.of(batch.records, requireNonNull(batch.workspace), server.base(), this::validProvenance);
    }

    /**
     * After the reads, not before: an attempt that commits later than this makes our own write conflict. Returns whether
     * the server turns out to have taken an earlier write.
     */
    boolean confirm(Batch batch) {
        var turn = batch.turn;
        var recovered = new LostAnswers(server).committed(turn).orElse(null);
        if (recovered != null) {
            turn.finish(recovered.outcomes(), recovered.ledgerChange());
            batch.end(recovered.outcomes());
            patience.startOver();
        } else if (turn.join(batch.records.entrySet().stream()
                        .collect(Collectors.toMap(record -> record.getKey().id(), record -> record.getValue()
                                .keys())))
                || !turn.isFirst()) {
            batch.end(List.of());
        }
        return recovered != null;
    }

    void write(Batch batch) {
        var plan = requireNonNull(batch.plan);
        if (plan.transaction().isEmpty()) {
            return;
        }
        long attempt = batch.turn.attempt(plan.outcomes(), plan.ledgerChange());
        try {
            batch.began = clock.instant();
            var answer =
                    plan.transaction().answered(server.send(plan.transaction().json()));
            batch.plan = new Plan(
                    plan.transaction(),
                    plan.outcomes().stream()
                            .map(outcome -> outcome.with(answer::addTo))
                            .toList(),
                    plan.ledgerChange().resolving(answer.references()));
        } catch (ServerFailure failure) {
            if (!failure.leavesDoubt()) {
                batch.turn.forget(attempt);
            }
            throw failure;
        }
    }

    /** Returns whether the server took a write. */
    boolean settle(Batch batch) {
        var plan = requireNonNull(batch.plan);
        if (plan.transaction().isEmpty()) {
            batch.turn.finish(plan.outcomes(), plan.ledgerChange());
        } else {
            batch.turn.finishWritten(plan.outcomes(), plan.ledgerChange(), batch.began);
        }
        batch.end(plan.outcomes());
        return !plan.transaction().isEmpty();
    }

    private Provenance validProvenance(Entry record, List<String> targets) {
        var provenance = Provenances.of(record, targets, clock.instant());
        var violations = validator.check(provenance, null);
        if (!violations.isEmpty()) {
            throw new IllegalStateException("the Provenance is invalid: " + violations);
        }
        return provenance;
    }
}
