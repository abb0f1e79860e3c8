package au.bowerbird.inspection;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.record.MessageFile;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.table.TableView;
import au.bowerbird.unpacking.FileKind;
import au.bowerbird.unpacking.Unpacked;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;

/**
 * What a file holds and would become.
 *
 * @param report in lines of plain text
 * @param draft a source file, in which each open question is a comment
 * @param isReadable false when the file is of a kind that is not read at all
 */
@Internal
public record Inspection(String report, String draft, boolean isReadable) {
    /** An archive of messages may hold thousands of files, which are all alike. */
    private static final int MOST_FILES_DESCRIBED = 10;

    public static Inspection of(Path file, Mappings mappings, Source source) throws IOException {
        Report report = new Report();
        SourceFileDraft draft = new SourceFileDraft();
        Senders senders = new Senders(mappings, source);
        boolean isReadable = false;
        try (Unpacked unpacked = Unpacked.open(
                file, Unpacked.systemScratch(), source.fileSettings().sizeLimit())) {
            int count = 0;
            for (Unpacked.Member member : unpacked.members()) {
                Report own = ++count <= MOST_FILES_DESCRIBED ? report : new Report();
                Outcomes outcomes = new Outcomes(source, senders, draft);
                try {
                    describe(member, unpacked, source, own, draft);
                    isReadable = true;
                    RecordFile.readMember(member.file(), unpacked, source, outcomes);
                } catch (Refusal refusal) {
                    own.paragraph(subjectOf(member) + " is refused: " + refusal.getMessage() + ".");
                    continue;
                }
                outcomes.report(own);
            }
            if (count > MOST_FILES_DESCRIBED) {
                report.paragraph("The archive has " + count + " files in all.");
            }
        } catch (Refusal refusal) {
            report.paragraph("The file is refused: " + refusal.getMessage() + ".");
        }
        senders.report(report, draft);
        return new Inspection(report.text(), draft.text(), isReadable);
    }

    /** The draft, under the report as its comment. */
    public String asSourceFile() {
        return report.lines().map(line -> ("# " + line).strip() + "\n").collect(Collectors.joining())
                + (draft.isEmpty() ? "" : "\n" + draft);
    }

    private static void describe(
            Unpacked.Member member, Unpacked unpacked, Source source, Report report, SourceFileDraft draft)
            throws IOException {
        String wrappers = member.wrappers().stream()
                .map(kind -> kind.words() + " that holds ")
                .collect(Collectors.joining());
        String subject = subjectOf(member) + " is " + (member.name().isEmpty() ? wrappers : "");
        if (MessageFile.of(member.file(), unpacked, source).isPresent()) {
            report.paragraph(
                    subject + (FileKind.of(member.file()) == FileKind.V2_XML ? "HL7 v2 XML." : "HL7 v2 text."));
            return;
        }
        TableView table = new TableView(member.file(), source);
        Columns columns = new Columns(table);
        table.rows(columns::add);
        report.paragraph(subject + table.layout() + ".");
        columns.report(report, source);
        new TableQuestions(table, columns.all(), source, draft).ask();
    }

    private static String subjectOf(Unpacked.Member member) {
        return member.name().isEmpty() ? "The file" : "In the archive, " + Findings.quote(member.name());
    }
}
