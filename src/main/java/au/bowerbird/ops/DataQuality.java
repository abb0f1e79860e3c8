package au.bowerbird.ops;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Decidable;
import au.bowerbird.journal.Conflicts;
import au.bowerbird.journal.Coverage;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Quality;
import au.bowerbird.merge.Conflict;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.ops.QualityReport.UnmappedField;
import au.bowerbird.record.Decision;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports on the sources' data, and takes decisions on their conflicts. */
@Singleton
public class DataQuality {
    private static final int MOST_LISTED = 100;

    /**
     * The conflicts, and the values that a decision on sex at birth may take.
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
    private final Decisions decisions;
    private final SourceNames sources;

    DataQuality(Journal journal, CurrentMappings mappings, AuditTrail audit, Decisions decisions, SourceNames sources) {
        this.decisions = decisions;
        this.sources = sources;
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
                        covered -> now.current(covered.source()).name(), TreeMap::new, Collectors.toList()));
        return new QualityReport(
                bySource.entrySet().stream()
                        .map(source -> ofSource(now, now.named(source.getKey()), source.getValue()))
                        .sorted(Comparator.comparingLong(QualityReport.OfSource::records)
                                .reversed())
                        .limit(MOST_LISTED)
                        .toList(),
                journal.quality().unmappedCodes(MOST_LISTED).stream()
                        .map(code -> unmapped(now, code))
                        .toList(),
                unmappedFields(now));
    }

    private List<QualityReport.UnmappedFields> unmappedFields(Mappings now) {
        var bySource = new TreeMap<String, Map<String, UnmappedField>>();
        for (var some : journal.quality().unmappedFields()) {
            var fields = bySource.computeIfAbsent(now.current(some.source()).name(), unused -> new TreeMap<>());
            some.fields()
                    .forEach(field -> fields.merge(
                            field,
                            new UnmappedField(field, some.records(), some.newest()),
                            (one, other) -> new UnmappedField(
                                    field,
                                    one.records() + other.records(),
                                    Math.max(one.newestRecord(), other.newestRecord()))));
        }
        return bySource.entrySet().stream()
                .limit(MOST_LISTED)
                .map(source -> new QualityReport.UnmappedFields(
                        source.getKey(),
                        source.getValue().values().stream()
                                .sorted(Comparator.comparingLong(UnmappedField::records)
                                        .reversed())
                                .limit(MOST_LISTED)
                                .toList()))
                .toList();
    }

    public OpenConflicts conflicts() {
        var named = sources.inTexts();
        UnaryOperator<Conflict.Side> side =
                own -> new Conflict.Side(own.code(), own.label(), named.apply(own.source()));
        var conflicts = journal.conflicts().list(MOST_LISTED).stream()
                .map(open -> new Conflicts.Open(
                        open.id(),
                        open.patient(),
                        side.apply(open.kept()),
                        side.apply(open.other()),
                        open.record(),
                        open.foundAt(),
                        open.fact()))
                .toList();
        if (!conflicts.isEmpty()) {
            audit.note(Action.VIEWED, "conflicts");
        }
        return new OpenConflicts(journal.conflicts().count(), conflicts, decisions.values(Decidable.SEX_AT_BIRTH.id()));
    }

    /**
     * Decides the fact that the conflict is about.
     *
     * @param value a name or code in that fact's table
     */
    public Decided decide(long conflict, @Nullable String value) {
        return decisions.decideConflict(conflict, value, null);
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
        var source = mappings.current(code.source());
        var table = source.table(code.table());
        var term = code.table().equals("unit") ? table.findExact(code.code()) : table.find(code.code());
        var lines = "codes:\n  " + code.table() + ":\n    " + SourceEdit.scalar(code.code()) + ": VALUE";
        return new QualityReport.UnmappedCode(
                source.name(),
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
