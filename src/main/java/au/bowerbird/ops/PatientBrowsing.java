package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.ledger.Listing;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import jakarta.inject.Singleton;
import java.net.URI;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;

/** Finds and shows patients. Each look is in the audit trail before anything is shown. */
@Internal
@Singleton
public class PatientBrowsing {
    /**
     * What a search found.
     *
     * @param more there are others, so the search should be narrowed
     */
    public record Found(List<PatientSummary> patients, boolean more) {}

    private final Journal journal;
    private final Patients patients;
    private final SourceNames sources;
    private final AuditTrail audit;
    private final URI server;

    PatientBrowsing(Journal journal, Patients patients, SourceNames sources, AuditTrail audit, Settings settings) {
        this.journal = journal;
        this.patients = patients;
        this.sources = sources;
        this.audit = audit;
        this.server = settings.get(Setting.FHIR_URL);
    }

    public Found search(Map<String, List<String>> parameters) {
        var query = new Query(parameters, "q", "limit");
        var text = query.text("q");
        if (text == null) {
            throw RequestFailure.bad("Give q: a record number, an IHI or a name.");
        }
        var found = patients.search(text, query.limit() + 1);
        audit.noteOfPatients(Action.SEARCHED, patients.keysWith(Patients.asNumber(text)), "patients: " + text);
        return new Found(
                found.stream().limit(query.limit()).map(PatientSummary::of).toList(), found.size() > query.limit());
    }

    /** Lists the patients to show beside a search of records by their number. That search has already been audited. */
    public List<PatientSummary> numbered(String number) {
        return patients.numbered(number).stream().map(PatientSummary::of).toList();
    }

    public PatientDetail view(String id, boolean withFormer) {
        var patient = patients.listed(id);
        audit.note(Action.VIEWED, patient, "the patient" + (withFormer ? ", with former names and identities" : ""));
        var received = new HashMap<Long, Optional<Instant>>();
        var wording = new FactWording(
                patients.lineageOf(patient),
                journal.conflicts().of(patient.keys()),
                withFormer,
                sources.inTexts(),
                record -> received.computeIfAbsent(
                        record, unused -> journal.records().find(record).map(Entry::receivedAt)));
        return new PatientDetail(
                patient.id(),
                patient.name(),
                patient.born(),
                patient.numbers(),
                server + "/" + patient.patient(),
                patient.survivor() == null ? null : StringUtils.substringAfter(patient.survivor(), "/"),
                patient.merged().stream()
                        .map(loser -> StringUtils.substringAfter(loser, "/"))
                        .toList(),
                withFormer,
                wording.facts());
    }

    /** Says nothing of the patient but their id, so it is not audited. */
    public Optional<String> idOf(Key key) {
        return patients.holding(key).map(Listing::id);
    }
}
