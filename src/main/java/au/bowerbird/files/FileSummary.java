package au.bowerbird.files;

import java.util.List;

/**
 * How a file went. It is the answer to an upload.
 *
 * @param id the name of its folder in the archive
 * @param ignored messages of a type that the source wants ignored
 * @param findings the first hundred; the report has them all
 * @param skipped rows that are no record, such as titles, and are not counted as read
 */
public record FileSummary(
        String id,
        String source,
        Outcome outcome,
        long read,
        long accepted,
        long refused,
        long ignored,
        long warnings,
        List<Line> findings,
        long skipped) {
    public FileSummary(
            String id,
            String source,
            Outcome outcome,
            long read,
            long accepted,
            long refused,
            long ignored,
            long warnings,
            List<Line> findings) {
        this(id, source, outcome, read, accepted, refused, ignored, warnings, findings, 0);
    }

    public enum Outcome {
        /** Its records are in the journal. */
        TAKEN,
        /** It could not be understood, and was moved aside whole. */
        REJECTED,
        /** It is on disk, and will be read in its turn. */
        QUEUED
    }

    /** A finding, whose level is "refused" or "warning". */
    public record Line(int row, String level, String column, String cause) {}

    static FileSummary queued(ClaimedFile claimed) {
        return new FileSummary(claimed.id(), claimed.source(), Outcome.QUEUED, 0, 0, 0, 0, 0, List.of());
    }
}
