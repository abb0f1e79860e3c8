package au.bowerbird.inspection;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.RecordFile;
import au.bowerbird.record.SkippedRows;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Source;
import au.bowerbird.table.Row;
import au.bowerbird.table.RowMapping;
import au.bowerbird.table.Skip;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How one file's records would go, each taken alone. Like findings are counted together, and quote no cell, since a draft gets passed around. */
final class Outcomes implements RecordFile.Listener {
    private static final int MOST_KINDS = 40;
    private static final int MOST_VALUES_NAMED = 10;

    private record Kind(String level, String field, String cause) {}

    private record Seen(int first, long times) {}

    private final Source source;
    private final Senders senders;
    private final SourceFileDraft draft;
    private final Map<Kind, Seen> kinds = new LinkedHashMap<>();
    private final SkippedRows skipped = new SkippedRows();
    private @Nullable Refusal ofFile;
    private String noun = "row";
    private long read;
    private long refused;

    Outcomes(Source source, Senders senders, SourceFileDraft draft) {
        this.source = source;
        this.senders = senders;
        this.draft = draft;
    }

    @Override
    public void record(int number, Incoming record) {
        Findings findings = new Findings();
        try {
            if (record.format() == Format.HL7) {
                noun = "message";
                senders.add(record.raw(), findings);
            } else {
                RowMapping.map(Row.read(record.raw()), source, findings);
            }
            read++;
            findings.all().forEach(finding -> warning(number, finding));
        } catch (Refusal refusal) {
            refused(number, record, refusal);
        }
    }

    @Override
    public void refused(int number, Incoming record, Refusal refusal) {
        refused++;
        note(number, "refused", refusal.field(), masked(refusal.getMessage()));
    }

    @Override
    public void warning(int number, Finding finding) {
        if (finding.table() != null && finding.code() != null) {
            List<String> values = source.table(finding.table()).valueNames();
            draft.under("codes")
                    .under(finding.table())
                    .ask(
                            finding.code(),
                            CodeTable.AS_SENT,
                            "What does this mean in " + finding.field() + "? Write "
                                    + (values.size() > MOST_VALUES_NAMED
                                            ? "a value from mappings/codes/" + finding.table() + ".yaml"
                                            : String.join(", ", values))
                                    + ", or as-sent.");
        }
        if (!finding.field().equals("header")) { // the list of columns says it
            boolean quotesNoPerson = finding.code() != null || finding.kind() == Finding.Kind.CONFLICT;
            note(number, "warning", finding.field(), quotesNoPerson ? finding.cause() : masked(finding.cause()));
        }
    }

    @Override
    public void skipped(int number, Skip why) {
        skipped.add(number, why);
    }

    @Override
    public void fileRefused(int number, Refusal refusal) {
        ofFile = refusal;
    }

    void report(Report report) {
        if (ofFile != null) {
            report.paragraph("As it stands, it is refused: " + ofFile.field() + ": " + ofFile.getMessage() + ".");
            return;
        }
        report.paragraph("As it stands, " + Report.count(read, noun) + " would be read and " + refused + " refused."
                + (skipped.isEmpty() ? "" : " The skipped rows are " + skipped.words() + "."));
        List<List<String>> rows = new ArrayList<>();
        kinds.forEach((kind, seen) -> rows.add(List.of(
                kind.level(),
                "x " + seen.times(),
                "from " + noun + " " + seen.first(),
                kind.field() + ": " + kind.cause())));
        report.list("Refusals and warnings:", rows);
    }

    private static String masked(String cause) {
        return cause.replaceAll("(?<!\\w)'(?!Family, Given').*?'(?![\\w'])", "'...'");
    }

    private void note(int number, String level, String field, String cause) {
        Kind kind = new Kind(level, field, cause.replaceFirst("^row \\d+", "an earlier row"));
        if (kinds.size() < MOST_KINDS || kinds.containsKey(kind)) {
            kinds.merge(kind, new Seen(number, 1), (before, unused) -> new Seen(before.first(), before.times() + 1));
        }
    }
}
