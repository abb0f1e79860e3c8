package au.bowerbird.console;

import au.bowerbird.inspection.Inspection;
import au.bowerbird.journal.Audit;
import au.bowerbird.monitor.Overview;
import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Page;
import au.bowerbird.ops.QualityReport;
import au.bowerbird.ops.RecordDetail;
import au.bowerbird.ops.RecordSummary;
import io.quarkus.qute.CheckedTemplate;
import io.quarkus.qute.TemplateInstance;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The templates, each checked against these types when the application is built. */
@CheckedTemplate(basePath = "")
final class Pages {
    private Pages() {}

    static native TemplateInstance overview(
            Overview now, Plot throughput, Plot backlog, URI server, List<String> adaptations);

    static native TemplateInstance records(
            Page<RecordSummary> page, Fields form, List<String> sources, List<String> statuses);

    static native TemplateInstance record(RecordDetail detail);

    static native TemplateInstance held(List<Browsing.HeldGroup> groups, long total);

    static native TemplateInstance quality(
            QualityReport report, DataQuality.OpenConflicts conflicts, @Nullable String mappingFault);

    static native TemplateInstance trial(
            Fields form,
            List<String> sources,
            List<String> meanings,
            @Nullable Trial trial,
            @Nullable Inspection inspection);

    static native TemplateInstance audit(Page<Audit.Line> page, Fields form);

    static native TemplateInstance failure(int status, String message);
}
