package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.intake.mllp.Connection;
import au.bowerbird.intake.mllp.MllpListeners;
import au.bowerbird.journal.Audit;
import au.bowerbird.journal.Nodes;
import au.bowerbird.monitor.Activity;
import au.bowerbird.monitor.Cluster;
import au.bowerbird.monitor.Monitor;
import au.bowerbird.monitor.Overview;
import au.bowerbird.ops.AuditTrail;
import au.bowerbird.ops.Controls;
import au.bowerbird.ops.Page;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jboss.resteasy.reactive.RestPath;

/** The service as a whole. Each control answers with the overview that follows it. */
@Path("/api")
@Produces(MediaType.APPLICATION_JSON)
public class ServiceResource {
    private final Monitor monitor;
    private final Activity activity;
    private final Controls controls;
    private final AuditTrail audit;

    private final Cluster cluster;
    private final MllpListeners mllp;

    ServiceResource(
            Monitor monitor,
            Activity activity,
            Controls controls,
            AuditTrail audit,
            Cluster cluster,
            MllpListeners mllp) {
        this.cluster = cluster;
        this.mllp = mllp;
        this.monitor = monitor;
        this.activity = activity;
        this.controls = controls;
        this.audit = audit;
    }

    @GET
    @Path("overview")
    @Operation(summary = "Problems, counts, sources and routes")
    public Overview overview() {
        return monitor.now();
    }

    @GET
    @Path("activity")
    @Operation(summary = "This node's last hour, a minute at a time")
    public List<Activity.Minute> activity() {
        return activity.lastHour();
    }

    @GET
    @Path("nodes")
    @Operation(summary = "The nodes that share this journal, this one first")
    @Internal
    public List<Nodes.Node> nodes() {
        return cluster.nodes();
    }

    @GET
    @Path("connections")
    @Operation(summary = "This node's open MLLP connections")
    @Internal
    public List<Connection> connections() {
        return mllp.open();
    }

    @POST
    @Path("problems/dismiss")
    @Operation(summary = "End a problem about refused records, a rejected file or a node that has gone for good")
    @Parameter(in = ParameterIn.QUERY, name = "kind", schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "subject", schema = @Schema(implementation = String.class))
    @Internal
    public Overview dismiss(@Context UriInfo request) throws IOException {
        controls.dismiss(request.getQueryParameters());
        return monitor.now();
    }

    @POST
    @Path("delivery/pause")
    @Operation(summary = "Pause delivery on every node. Intake goes on")
    public Overview pauseDelivery() {
        controls.pauseDelivery();
        return monitor.now();
    }

    @POST
    @Path("delivery/resume")
    @Operation(summary = "Resume delivery, and cut short any back-off")
    public Overview resumeDelivery() {
        controls.resumeDelivery();
        return monitor.now();
    }

    @POST
    @Path("routes/{id}/pause")
    @Operation(summary = "Stop a route on this node, until it is resumed or the node restarts")
    public Overview pauseRoute(@RestPath String id) {
        controls.pauseRoute(id);
        return monitor.now();
    }

    @POST
    @Path("routes/{id}/resume")
    @Operation(summary = "Start a route on this node")
    public Overview resumeRoute(@RestPath String id) {
        controls.resumeRoute(id);
        return monitor.now();
    }

    @POST
    @Path("mappings/reload")
    @Operation(summary = "Reload the mapping files now. A broken one gives 422, with its file and line")
    public Overview reloadMappings() {
        controls.reloadMappings();
        return monitor.now();
    }

    @GET
    @Path("audit")
    @Operation(summary = "Who viewed, replayed, discarded or decided what, newest first")
    @Parameter(in = ParameterIn.QUERY, name = "user", schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "patient",
            description = "A record number, an IHI or a patient's id",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "from",
            description = "At or after this ISO 8601 date or time",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "to",
            description = "Before this date or time",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "record",
            description = "A record's id",
            schema = @Schema(implementation = Long.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "before",
            description = "From the last page, for the next",
            schema = @Schema(implementation = Long.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "limit",
            description = "50 by default, and at most 1000",
            schema = @Schema(implementation = Integer.class))
    public Page<Audit.Line> audit(@Context UriInfo request) {
        return audit.search(request.getQueryParameters());
    }
}
