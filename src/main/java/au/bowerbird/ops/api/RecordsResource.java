package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.Page;
import au.bowerbird.ops.RecordDetail;
import au.bowerbird.ops.RecordSummary;
import au.bowerbird.ops.Repairs;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.Map;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jboss.resteasy.reactive.RestPath;

/** Records, one at a time. */
@Path("/api/records")
@Produces(MediaType.APPLICATION_JSON)
public class RecordsResource {
    private final Browsing browsing;
    private final Repairs repairs;

    RecordsResource(Browsing browsing, Repairs repairs) {
        this.browsing = browsing;
        this.repairs = repairs;
    }

    @GET
    @Operation(summary = "Search records, newest first")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "number",
            description = "A record number or IHI, exactly",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "controlId",
            description = "MSH-10, exactly",
            schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "source", schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "status",
            description = "pending, delivered, held, refused, ignored or discarded",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "from",
            description = "Received at or after this ISO 8601 date or time",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "to",
            description = "Received before this date or time",
            schema = @Schema(implementation = String.class))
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
    public Page<RecordSummary> search(@Context UriInfo request) {
        return browsing.search(request.getQueryParameters());
    }

    @GET
    @Path("{id}")
    @Operation(summary = "A record: its fields, its findings, what it changed, the FHIR sent and the server's answer")
    public RecordDetail view(@RestPath long id) {
        return browsing.view(id);
    }

    @GET
    @Path("{id}/raw")
    @Produces(MediaType.APPLICATION_OCTET_STREAM)
    @Operation(summary = "A record's bytes, as they came")
    public Response raw(@RestPath long id) {
        return Response.ok(browsing.raw(id))
                .header("Content-Disposition", "attachment; filename=record-" + id + ".txt")
                .build();
    }

    @POST
    @Path("{id}/replay")
    @Operation(summary = "Apply a record again, and its patient's later records after it")
    public Repairs.Replayed replay(@RestPath long id) {
        return repairs.replay(id);
    }

    @POST
    @Path("{id}/hold")
    @Operation(summary = "Hold a pending record, so that its patient's later records go on")
    @Internal
    public Map<String, Integer> hold(@RestPath long id) {
        repairs.hold(id);
        return Map.of("held", 1);
    }

    @POST
    @Path("{id}/discard")
    @Operation(summary = "Give up a held record")
    public Repairs.Discarded discard(@RestPath long id) {
        return repairs.discard(id);
    }
}
