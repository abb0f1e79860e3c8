package au.bowerbird.console;

import au.bowerbird.delivery.Delivery;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Status;
import au.bowerbird.monitor.Activity;
import au.bowerbird.monitor.Cluster;
import au.bowerbird.monitor.Monitor;
import au.bowerbird.monitor.Overview;
import au.bowerbird.monitor.Problem;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail;
import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.Bulk;
import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Page;
import au.bowerbird.ops.PatientBrowsing;
import au.bowerbird.ops.RequestFailure;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import io.quarkus.qute.TemplateInstance;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jboss.resteasy.reactive.RestPath;

/** The pages that only show. */
@Path("/")
@Produces(Views.HTML)
public class Views {
    static final String HTML = "text/html;charset=UTF-8";
    private static final int MOST_SOURCES = 100;

    private final Monitor monitor;
    private final Activity activity;
    private final Browsing browsing;
    private final DataQuality quality;
    private final AuditTrail audit;
    private final Delivery delivery;
    private final URI server;
    private final Cluster cluster;
    private final MllpListeners mllp;
    private final Bulk bulk;
    private final PatientBrowsing patients;
    private final UriInfo uri;

    Views(
            Monitor monitor,
            Activity activity,
            Browsing browsing,
            DataQuality quality,
            AuditTrail audit,
            Delivery delivery,
            Settings settings,
            Cluster cluster,
            MllpListeners mllp,
            Bulk bulk,
            PatientBrowsing patients,
            UriInfo uri) {
        this.cluster = cluster;
        this.mllp = mllp;
        this.bulk = bulk;
        this.patients = patients;
        this.uri = uri;
        this.delivery = delivery;
        this.monitor = monitor;
        this.activity = activity;
        this.browsing = browsing;
        this.quality = quality;
        this.audit = audit;
        this.server = settings.get(Setting.FHIR_URL);
    }

    @GET
    public String overview() {
        var hour = activity.lastHour();
        var zone = browsing.zone();
        var now = monitor.now();
        boolean journalAnswers = !now.records().isEmpty();
        return Pages.overview(
                        now,
                        Plot.of(hour, zone, Activity.Minute::received, Activity.Minute::delivered),
                        Plot.of(hour, zone, Activity.Minute::pending, minute -> 0),
                        server,
                        delivery.adaptations(),
                        journalAnswers ? cluster.nodes() : List.of(),
                        mllp.open(),
                        journalAnswers ? bulk.running() : List.of())
                .render();
    }

    @GET
    @Path("records")
    public Response records(@Context UriInfo request) {
        var sources = monitor.now().sources().stream()
                .limit(MOST_SOURCES)
                .map(Overview.Sender::name)
                .toList();
        return searched(
                request,
                browsing::search,
                (page, form) -> Pages.records(
                        page,
                        form,
                        sources,
                        Words.all(Status.class),
                        patients.numbered(form.value("number").strip())));
    }

    @GET
    @Path("records/{id}")
    public String record(@RestPath long id) {
        var link = new Fields(uri.getQueryParameters(), null);
        return Pages.record(browsing.view(id), browsing.marks(id, link.value("field"), link.value("fact")))
                .render();
    }

    /** A pending record's page polls this, and is told when to load itself again. */
    @GET
    @Path("records/{id}/wait")
    public Response await(@RestPath long id) {
        return Response.noContent()
                .header("HX-Refresh", browsing.status(id) != Status.PENDING)
                .build();
    }

    @GET
    @Path("held")
    public String held() {
        return Pages.held(browsing.held(), monitor.now().count("held")).render();
    }

    @GET
    @Path("quality")
    public String quality() {
        var fault = monitor.now().problemsOf(Problem.Kind.MAPPINGS_REFUSED).stream()
                .map(Problem::message)
                .findFirst();
        var conflicts = quality.conflicts();
        var patientOf = new HashMap<Long, String>();
        conflicts.conflicts().forEach(open -> patients.idOf(open.patient())
                .ifPresent(id -> patientOf.put(open.id(), id)));
        return Pages.quality(quality.report(), conflicts, fault.orElse(null), patientOf)
                .render();
    }

    @GET
    @Path("audit")
    public Response audit(@Context UriInfo request) {
        return searched(request, audit::search, Pages::audit);
    }

    /** A bad query is shown beside its form, to be mended there. */
    private static <T> Response searched(
            UriInfo request,
            Function<Map<String, List<String>>, Page<T>> search,
            BiFunction<Page<T>, Fields, TemplateInstance> template) {
        var query = request.getQueryParameters();
        try {
            return Response.ok(template.apply(search.apply(query), new Fields(query, null))
                            .render())
                    .build();
        } catch (RequestFailure failure) {
            var page = template.apply(new Page<>(List.of(), null), new Fields(query, failure.getMessage()));
            return Response.status(failure.status()).entity(page.render()).build();
        }
    }
}
