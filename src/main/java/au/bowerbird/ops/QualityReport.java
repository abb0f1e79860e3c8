package au.bowerbird.ops;

import au.bowerbird.change.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the journal's records say of each source's data. */
public record QualityReport(
        List<OfSource> sources, List<UnmappedCode> unmappedCodes, List<UnmappedFields> unmappedFields) {
    public QualityReport(List<OfSource> sources, List<UnmappedCode> unmappedCodes) {
        this(sources, unmappedCodes, List.of());
    }

    /** What one source sends that is not mapped, the most frequent first. */
    @Internal
    public record UnmappedFields(String source, List<UnmappedField> fields) {}

    /**
     * A segment or field.
     *
     * @param records those that had data in it, of the ones delivered and still in the journal
     */
    @Internal
    public record UnmappedField(String field, long records, long newestRecord) {}
    /**
     * One source's counts.
     *
     * @param records those delivered and still in the journal
     * @param declarePid8 present while the source is on the default meaning of PID-8
     */
    public record OfSource(
            String source, long records, String pid8, @Nullable SourceEdit declarePid8, List<OfFact> facts) {}

    /** Counts of records. Missing is unknown, not asked or not sent. */
    public record OfFact(String fact, long known, long declined, long missing) {}

    /**
     * A code that a table lacks, and how to add it.
     *
     * @param newestRecord the id of a record to look at
     * @param mappedNow whether the code has been added since, so that only a replay is needed
     * @param values what may stand for VALUE in the edit
     */
    public record UnmappedCode(
            String source,
            String table,
            String code,
            long records,
            long newestRecord,
            boolean mappedNow,
            SourceEdit edit,
            List<String> values) {}
}
