package au.bowerbird.delivery;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.recovery.DoubledWrites;
import au.bowerbird.delivery.recovery.LostAnswers;
import au.bowerbird.delivery.recovery.LostHistory;
import au.bowerbird.delivery.server.FhirCalls;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.delivery.write.Attempt;
import au.bowerbird.delivery.write.Shipper;
import au.bowerbird.delivery.write.Transaction;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.logging.Loggable;
import au.bowerbird.merge.Workspace;
import au.bowerbird.record.Mapper;
import au.bowerbird.validation.Validator;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Provenance;
import org.jboss.logging.Logger;

/** What each step does to a batch. Any may throw {@link ServerFailure}. */
public final class Courier {
    private static final Logger LOG = Logger.getLogger(Courier.class);

    final ServerTarget server;
    private final Supplier<Mapper> mapper;
    private final Workspace.Options options;
    private final Validator validator;
    private final ProfileClaims profiles;
    private final FhirHttp http;
    private final Clock clock;
    private final Instant started;

    /** @param transactionRoute sends a transaction's JSON, and gives the answer's */
    public Courier(
            Supplier<Mapper> mapper,
            Workspace.Options options,
            Validator validator,
            FhirHttp http,
            UnaryOperator<String> transactionRoute,
            Clock clock) {
        this(
                mapper,
                options,
                validator,
                http,
                FhirCalls.readingDirectly(http, transactionRoute),
                ServerChoices.NONE,
                clock);
    }

    @Internal
    public Courier(
            Supplier<Mapper> mapper,
            Workspace.Options options,
            Validator validator,
            FhirHttp http,
            FhirCalls calls,
            ServerChoices choices,
            Clock clock) {
        this.mapper = mapper;
        this.options = options;
        this.validator = validator;
        this.server = new ServerTarget(http.base(), calls, choices.limits);
        this.profiles = choices.profiles;
        this.http = http;
        this.clock = clock;
        this.started = clock.instant();
    }

    void warmUp() {
        validator.warmUpForDelivery();
    }

    Housekeeping choresOn(DeliveryQueue queue) {
        return new Housekeeping(queue, http, server, this::clearUp, clock);
    }

    void map(Batch batch) {
        var current = mapper.get();
        batch.records.forEach((entry, passage) -> passage.map(current, batch.turn.before(entry)));
    }

    void introduce(Batch batch) {
        new SharedResources(
                        knownTo(batch.turn),
                        profiles,
                        () -> workspaceOf(batch.turn),
                        (record, targets) -> valid(Provenances.ofParties(record, targets, clock.instant())))
                .write(batch);
    }

    void fetch(Batch batch) {
        batch.workspace = workspaceOf(batch.turn);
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
        var held = new LostHistory(server, batch.turn).holds(batch.records);
        if (!held.isEmpty()) {
            batch.turn.hold(held);
            batch.end(held);
        }
    }

    void validate(Batch batch) {
        var workspace = requireNonNull(batch.workspace);
        var transaction = new Transaction(server.base(), server.dialect.limits(), profiles.applyTo(workspace.writes()));
        batch.plan = Plan.of(
                batch.records,
                transaction,
                workspace.ledgerChange(),
                (record, targets) -> valid(Provenances.of(record, targets, clock.instant())));
    }

    /**
     * Returns whether the server turns out to have taken an earlier write. Call it after the reads and not before, so
     * that an attempt which commits later still makes our own write conflict.
     */
    boolean confirm(Batch batch) {
        var turn = batch.turn;
        var earlier = new LostAnswers(knownTo(turn), turn, started);
        var recovered = earlier.recover().orElse(null);
        batch.overtaken = earlier.unseen();
        if (recovered != null) {
            turn.finish(recovered.outcomes(), recovered.ledgerChange());
            batch.end(recovered.outcomes());
            if (recovered.wasUnheard()) {
                http.patience.startOver();
            }
        } else if (turn.join(batch.records.entrySet().stream()
                        .collect(Collectors.toMap(record -> record.getKey().id(), record -> record.getValue()
                                .keys())))
                || !turn.isFirst()) {
            batch.end(List.of());
        }
        return recovered != null && recovered.outcomes().stream().anyMatch(outcome -> outcome.cause() == null);
    }

    void write(Batch batch) {
        var plan = requireNonNull(batch.plan);
        var shipment = plan.shipment();
        if (plan.writesNothing()) {
            return;
        }
        long attempt = batch.turn.attempt(plan.outcomes(), plan.ledgerChange());
        try {
            batch.began = clock.instant();
            new Shipper(server).ship(shipment, new Attempt(batch.turn, attempt));
        } catch (ServerFailure failure) {
            if (failure.isSilence()) {
                http.patience.noteSilence();
            }
            if (!failure.leavesDoubt() && !shipment.hasBegun()) {
                batch.turn.forget(attempt);
            }
            throw failure;
        }
    }

    /** Returns whether the server took a write. */
    boolean settle(Batch batch) {
        var plan = requireNonNull(batch.plan);
        var shipment = plan.shipment();
        var outcomes = shipment.answering(plan.outcomes()).stream()
                .map(outcome ->
                        outcome.with(trace -> trace.after(batch.introduced.getOrDefault(outcome.id(), Trace.NONE))))
                .toList();
        if (plan.writesNothing()) {
            batch.turn.finish(outcomes, plan.ledgerChange());
        } else {
            batch.turn.finishWritten(
                    outcomes,
                    plan.ledgerChange().resolving(shipment.references()),
                    new Turn.Written(batch.began, shipment.locationsOf(shipment.entries()), batch.overtaken));
        }
        batch.end(outcomes);
        return !plan.writesNothing() || !batch.introduced.isEmpty();
    }

    /** Takes back a record that was held half written. */
    private void clearUp(Turn turn) {
        if (turn.takeHalfWritten()) {
            new LostAnswers(knownTo(turn), turn, started)
                    .recover()
                    .ifPresent(recovered -> turn.finish(recovered.outcomes(), recovered.ledgerChange()));
        }
    }

    private Workspace workspaceOf(Turn turn) {
        return new Workspace(knownTo(turn), turn.ledger(), validator::check, options);
    }

    private KnownWrites knownTo(Turn turn) {
        return new KnownWrites(
                server, turn.locations(), doubled -> DoubledWrites.removeCopiesOf(doubled, server, turn));
    }

    private Provenance valid(Provenance provenance) {
        var violations = validator.check(provenance, null);
        if (!violations.isEmpty()) {
            throw new IllegalStateException("the Provenance is invalid: " + violations);
        }
        return provenance;
    }
}
