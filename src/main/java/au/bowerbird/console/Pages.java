package au.bowerbird.console;

import au.bowerbird.files.Archive;
import au.bowerbird.inspection.Inspection;
import au.bowerbird.intake.mllp.Connection;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Nodes;
import au.bowerbird.journal.repair.Replays;
import au.bowerbird.monitor.Overview;
import au.bowerbird.ops.Assigning;
import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.Bulk;
import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Decisions;
import au.bowerbird.ops.Erasing;
import au.bowerbird.ops.Marks;
import au.bowerbird.ops.Page;
import au.bowerbird.ops.PatientBrowsing;
import au.bowerbird.ops.PatientDetail;
import au.bowerbird.ops.PatientSummary;
import au.bowerbird.ops.QualityReport;
import au.bowerbird.ops.RecordDetail;
import au.bowerbird.ops.RecordSummary;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The templates, each checked against these types when the application is built. */
@CheckedTemplate(basePath = "")
final class Pages {
    private Pages() {}

    static native TemplateInstance overview(
            Overview now,
            Plot throughput,
            Plot backlog,
            URI server,
            List<String> adaptations,
            List<Nodes.Node> nodes,
            List<Connection> connections,
            List<Replays.Progress> replays);

    static native TemplateInstance records(
            Page<RecordSummary> page,
            Fields form,
            List<String> sources,
            List<String> statuses,
            List<PatientSummary> patients);

    static native TemplateInstance record(RecordDetail detail, Marks marks);

    static native TemplateInstance edit(long id, Fields form);

    static native TemplateInstance assign(Assigning.Comparison comparison, String sought);

    static native TemplateInstance replay(int records, Fields form);

    static native TemplateInstance progress(Bulk.Progress progress);

    static native TemplateInstance patients(PatientBrowsing.@Nullable Found found, Fields form);

    static native TemplateInstance patient(PatientDetail patient);

    static native TemplateInstance decide(
            PatientDetail patient,
            PatientDetail.Fact fact,
            List<String> values,
            Fields form,
            Decisions.@Nullable Proposal proposal);

    static native TemplateInstance erase(Erasing.Plan plan, @Nullable Long fromRecord, Fields form);

    static native TemplateInstance erased(Erasing.Erased erased);

    static native TemplateInstance files(List<Archive.Report> files, List<String> sources, @Nullable String error);

    static native TemplateInstance file(Archive.@Nullable Report report);

    static native TemplateInstance held(List<Browsing.HeldGroup> groups, long total);

    static native TemplateInstance quality(
            QualityReport report,
            DataQuality.OpenConflicts conflicts,
            @Nullable String mappingFault,
            Map<Long, String> patientOf);

    static native TemplateInstance trial(
            Fields form,
            List<String> sources,
            List<String> meanings,
            @Nullable Trial trial,
            @Nullable Inspection inspection);

    static native TemplateInstance audit(Page<Audit.Line> page, Fields form);

    static native TemplateInstance failure(int status, String message);
}
