package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Key;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Conflicts;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Quality;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Decision;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports on the sources' data, and takes decisions on their conflicts. */
@Singleton
public class DataQuality {
    private static final int MOST_LISTED = 100;

    /**
     * The conflicts, and the values that a decision may take.
     *
     * @param open how many there are, of which the oldest are listed
     */
    public record OpenConflicts(long open, List<Conflicts.Open> conflicts, List<String> values) {}

    /**
     * A decision that is queued.
     *
     * @param record the id of the record that carries the decision to the FHIR server
     */
    public record Decided(long record) {}

    private final Journal journal;
    private final CurrentMappings mappings;
    private final AuditTrail audit;

    DataQuality(Journal journal, CurrentMappings mappings, AuditTrail audit) {
        this.journal = journal;
        this.mappings = mappings;
        this.audit = audit;
    }

    public QualityReport report() {
        var now = mappings.get();
        // A sender's records from before it had a file count as that file's.
        var bySource = journal.quality().coverage().stream()
                .filter(covered -> !covered.source().equals(Decision.SOURCE))
                .collect(Collectors.groupingBy(
                        covered -> SourceEdit.sourceNow(now, covered.source()).name(),
                        TreeMap::new,
                        Collectors.toList()));
        return new QualityReport(
                bySource.entrySet().stream()
                        .map(source -> ofSource(now, now.named(source.getKey()), source.getValue()))
                        .sorted(Comparator.comparingLong(QualityReport.OfSource::records)
                                .reversed())
                        .limit(MOST_LISTED)
                        .toList(),
                journal.quality().unmappedCodes(MOST_LISTED).stream()
                        .map(code -> unmapped(now, code))
                        .toList());
    }

    public OpenConflicts conflicts() {
        var conflicts = journal.conflicts().list(MOST_LISTED);
        if (!conflicts.isEmpty()) {
            audit.note(Action.VIEWED, "sex-at-birth conflicts");
        }
        return new OpenConflicts(
                journal.conflicts().count(), conflicts, sexesAtBirth().valueNames());
    }

    /**
     * Sets the patient's sex at birth.
     *
     * @param value a name or code in the sex-at-birth table
     */
    public Decided decide(long conflict, @Nullable String value) {
        var term = value == null ? null : sexesAtBirth().find(value);
        if (term == null || term.isAsSent()) {
            throw RequestFailure.bad(
                    "value must be one of " + String.join(", ", sexesAtBirth().valueNames()) + ".");
        }
        long record = journal.conflicts()
                .decide(conflict, open -> decision(open.patient(), term.name()))
                .orElseThrow(() -> RequestFailure.missing(
                        "There is no open conflict " + conflict + ". It may have been decided."));
        audit.note(Action.DECIDED, List.of(record), "sex at birth is " + term.name());
        return new Decided(record);
    }

    private Arrival decision(Key patient, String value) {
        return Arrival.accepted(
                new Decision(patient.system(), patient.value(), value).asRecord(),
                new Heading(Lane.LIVE, "decided by " + audit.user(), "Decision", ""),
                List.of(patient),
                Fingerprint.of(UUID.randomUUID().toString().getBytes(UTF_8))); // no decision is a resend
    }

    private CodeTable sexesAtBirth() {
        return mappings.get().named(Mappings.DEFAULT).table(Fact.SEX_AT_BIRTH.id());
    }

    private static QualityReport.OfSource ofSource(Mappings mappings, Source source, List<Quality.Covered> covered) {
        var facts = Stream.of(Coverage.Topic.values())
                .map(topic -> new QualityReport.OfFact(
                        Words.of(topic),
                        count(covered, topic, Answer.Kind.KNOWN),
                        count(covered, topic, Answer.Kind.DECLINED),
                        count(covered, topic, Answer.Kind.MISSING)))
                .toList();
        return new QualityReport.OfSource(
                source.name(),
                covered.stream().mapToLong(Quality.Covered::records).sum(),
                source.pid8().toString(),
                source.pid8Declared() ? null : SourceEdit.of(mappings, source, "pid8: MEANING"),
                facts);
    }

    private static long count(List<Quality.Covered> covered, Coverage.Topic topic, Answer.Kind kind) {
        return covered.stream()
                .filter(some -> some.coverage().answer(topic) == kind)
                .mapToLong(Quality.Covered::records)
                .sum();
    }

    private static QualityReport.UnmappedCode unmapped(Mappings mappings, Quality.Unmapped code) {
        var source = SourceEdit.sourceNow(mappings, code.source());
        var table = source.table(code.table());
        var term = code.table().equals("unit") ? table.findExact(code.code()) : table.find(code.code());
        var lines = "codes:\n  " + code.table() + ":\n    " + SourceEdit.scalar(code.code()) + ": VALUE";
        return new QualityReport.UnmappedCode(
                code.source(),
                code.table(),
                code.code(),
                code.records(),
                code.newest(),
                term != null,
                SourceEdit.of(mappings, source, lines),
                Stream.concat(table.valueNames().stream(), Stream.of(CodeTable.AS_SENT))
                        .toList());
    }
}
