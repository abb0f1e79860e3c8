package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Key;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Records;
import au.bowerbird.ledger.Listing;
import au.bowerbird.monitor.Words;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.Mappings;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The audit trail, written in the name of whoever made the current request. */
@Singleton
public class AuditTrail {
    enum Action {
        VIEWED,
        SEARCHED,
        REPLAYED,
        HELD,
        DISCARDED,
        DECIDED,
        PAUSED,
        RESUMED,
        RELOADED,
        EXPORTED,
        EDITED,
        ASSIGNED,
        ERASED,
        DISMISSED,
        STOPPED
    }

    private static final int LINES_ON_A_RECORD = 20;

    private final Audit audit;
    private final Records records;
    private final Ownership ownership;
    private final SecurityIdentity identity;
    private final Patients patients;
    private final CurrentMappings mappings;

    AuditTrail(
            Journal journal,
            SecurityIdentity identity,
            Patients patients,
            Ownership ownership,
            CurrentMappings mappings) {
        this.records = journal.records();
        this.ownership = ownership;
        this.patients = patients;
        this.mappings = mappings;
        this.audit = journal.audit();
        this.identity = identity;
    }

    public Page<Audit.Line> search(Map<String, List<String>> parameters) {
        var query = new Query(parameters, "user", "record", "before", "limit", "patient", "from", "to");
        var period = query.period(mappings.get().named(Mappings.DEFAULT).zone());
        var patient = query.text("patient");
        var sought = patient == null ? null : sought(patient);
        var keys = sought == null ? null : sought.keys();
        var filter = new Audit.Filter(
                query.text("user"), query.number("record", Long.MAX_VALUE), keys, period.from(), period.to());
        var page = Page.of(
                query,
                (before, most) -> audit.lines(filter, before, most),
                Audit.Line::id,
                line -> sought == null || !isAboutSomeoneElse(line, sought));
        noteOfPatients(
                Action.VIEWED,
                keys == null ? List.of() : keys.stream().limit(1).toList(),
                "the audit trail" + (query.toString().isEmpty() ? "" : ": " + query));
        return page;
    }

    List<Audit.Line> of(long record) {
        return audit.lines(null, record, Long.MAX_VALUE, LINES_ON_A_RECORD);
    }

    void note(Action action, String detail) {
        audit.note(user(), Words.of(action), detail);
    }

    void note(Action action, Collection<Long> records, String detail) {
        if (!records.isEmpty()) {
            audit.note(user(), Words.of(action), List.copyOf(records), detail);
        }
    }

    /** A line for each patient, or one about nobody if there are none. */
    void noteOfPatients(Action action, List<Key> patients, String detail) {
        if (patients.isEmpty()) {
            note(action, detail);
        } else {
            audit.noteOfPatients(user(), Words.of(action), patients, detail);
        }
    }

    void note(Action action, Listing patient, String detail) {
        noteOfPatients(action, patient.keys().stream().limit(1).toList(), detail);
    }

    String user() {
        return identity.isAnonymous()
                ? "anonymous"
                : requireNonNullElse(identity.getPrincipal().getName(), "unnamed");
    }

    private Ownership.Sought sought(String numberOrId) {
        var byNumber = ownership.ofNumber(Patients.asNumber(numberOrId));
        return byNumber.keys().isEmpty()
                ? patients.find(numberOrId)
                        .map(listed -> ownership.ofPatient(patients.survivor(listed.id())))
                        .orElse(byNumber)
                : byNumber;
    }

    private boolean isAboutSomeoneElse(Audit.Line line, Ownership.Sought sought) {
        return Optional.ofNullable(line.record())
                .flatMap(records::find)
                .filter(record -> ownership.isSomeoneElses(record, sought))
                .isPresent();
    }
}
