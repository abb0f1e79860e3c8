package au.bowerbird.delivery;

import au.bowerbird.delivery.recovery.DoubledWrites;
import au.bowerbird.delivery.server.Capabilities;
import au.bowerbird.delivery.server.Patience;
import au.bowerbird.delivery.server.ServerFailure;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.journal.DeliveryQueue;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.Turn;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Topic;
import au.bowerbird.logging.Loggable;
import au.bowerbird.merge.Listings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.hl7.fhir.r4.model.Patient;
import org.jboss.logging.Logger;

/** What delivery does beside its batches: it keeps up with the server's limits, and clears up after tries that went wrong. */
final class Housekeeping {
    private static final Logger LOG = Logger.getLogger(Housekeeping.class);
    private static final int PATIENTS_LISTED_AT_ONCE = 200;
    private static final Duration EVERY = Duration.ofSeconds(2);
    private static final Duration BETWEEN_STATEMENTS = Duration.ofHours(1);

    private final DeliveryQueue queue;
    private final FhirHttp http;
    private final ServerTarget server;
    private final Consumer<Turn> takeBack;
    private final Clock clock;
    private volatile Instant due = Instant.MIN;
    private volatile Instant statementDue = Instant.MIN;

    Housekeeping(DeliveryQueue queue, FhirHttp http, ServerTarget server, Consumer<Turn> takeBack, Clock clock) {
        this.takeBack = takeBack;
        this.queue = queue;
        this.http = http;
        this.server = server;
        this.clock = clock;
    }

    void recallLimits() {
        server.dialect.follow(queue.limitsOf(server.base()));
    }

    /** @param writesFail only then is the CapabilityStatement read, since HAPI can spend most of a minute on one */
    synchronized void startIfDue(Executor thread, boolean writesFail) {
        if (clock.instant().isAfter(due)) {
            due = Instant.MAX;
            thread.execute(() -> run(writesFail));
        }
    }

    private void run(boolean writesFail) {
        try {
            recallLimits();
            if (queue.isOpen()) {
                clearUp();
                listEarlierPatients();
                if (writesFail && clock.instant().isAfter(statementDue)) {
                    statementDue = clock.instant().plus(BETWEEN_STATEMENTS);
                    Capabilities.of(http).teach(server.dialect);
                }
            }
        } catch (ServerFailure | JournalException reportedByDelivery) {
            LOG.debugf("A chore was put off: %s", reportedByDelivery.getMessage());
        } catch (RuntimeException e) {
            LOG.error("A chore of delivery failed", Loggable.trace(e));
        } finally {
            due = clock.instant().plus(EVERY);
        }
    }

    /** A patient from before there were listings gets one from the server, a few at a time. */
    private void listEarlierPatients() {
        var patients = queue.patients();
        patients.unlisted(PATIENTS_LISTED_AT_ONCE).ifPresent(sought -> {
            var pages = new LedgerPages(patients.ledger());
            patients.list(
                    sought,
                    server.find("Patient", sought.keys()).stream()
                            .map(Patient.class::cast)
                            .map(patient -> Listings.of(
                                    patient,
                                    pages.read("Patient/" + patient.getIdPart(), Dossier.class).stream()
                                            .flatMap(dossier -> dossier.everGiven(Topic.NAMES))))
                            .toList());
        });
    }

    private void clearUp() {
        try (var turn = queue.takeTurn().orElseThrow()) {
            Patience.applyTo(() -> DoubledWrites.removeThoseDue(server, turn));
            takeBack.accept(turn);
        }
    }
}
