package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.Assigning;
import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.Bulk;
import au.bowerbird.ops.Corrections;
import au.bowerbird.ops.Erasing;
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
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Records, one at a time or as a search finds them. */
@Path("/api/records")
@Produces(MediaType.APPLICATION_JSON)
public class RecordsResource {
    private final Browsing browsing;
    private final Repairs repairs;

    private final Bulk bulk;
    private final Corrections corrections;
    private final Assigning assigning;
    private final Erasing erasing;

    RecordsResource(
            Browsing browsing,
            Repairs repairs,
            Bulk bulk,
            Corrections corrections,
            Assigning assigning,
            Erasing erasing) {
        this.erasing = erasing;
        this.bulk = bulk;
        this.corrections = corrections;
        this.assigning = assigning;
        this.browsing = browsing;
        this.repairs = repairs;
    }

    @GET
    @Operation(summary = "Search records, newest first")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "number",
            description = "A record number or IHI",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "authority",
            description = "Of that number, by its name or its system",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "patient",
            description = "A patient's id",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "name",
            description = "Words of a name in the record",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "type",
            description = "Such as ADT, A08 or row",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "text",
            description = "Words anywhere in the record",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "id",
            description = "The journal's id",
            schema = @Schema(implementation = Long.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "controlId",
            description = "MSH-10",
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

    @POST
    @Path("replay")
    @Operation(
            summary =
                    "Replay the delivered and held records that a search finds. It takes a search's parameters, and gives 202 if some are still to be queued")
    @Internal
    public Response replayFound(@Context UriInfo request) {
        var progress = bulk.replay(request.getQueryParameters());
        return Response.status(progress.replay().running() ? 202 : 200)
                .entity(progress)
                .build();
    }

    @GET
    @Path("export")
    @Produces(MediaType.WILDCARD)
    @Operation(summary = "Download the records that a search finds, oldest first. It takes a search's parameters")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "format",
            description = "csv, or raw for the records as they came",
            schema = @Schema(implementation = String.class))
    @Internal
    public Response export(@Context UriInfo request) {
        var export = bulk.export(request.getQueryParameters());
        return Response.ok(export.content(), export.type())
                .header("Content-Disposition", "attachment; filename=" + export.fileName())
                .header("X-Total-Count", export.records())
                .build();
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

    @POST
    @Path("{id}/edit")
    @Operation(
            summary =
                    "Put the body in place of a held, refused or discarded record, and submit it again. The original is kept")
    @Internal
    public Repairs.Replayed edit(@RestPath long id, @RestQuery @Nullable String reason, InputStream body)
            throws IOException {
        return corrections.edit(id, body, reason);
    }

    @GET
    @Path("{id}/assign")
    @Operation(summary = "The person in a record that may be someone else's, beside the patients that it may be about")
    @Internal
    public Assigning.Comparison compare(
            @RestPath long id,
            @RestQuery @Parameter(description = "Another patient's number or name") @Nullable String with) {
        return assigning.compare(id, with);
    }

    @POST
    @Path("{id}/assign")
    @Operation(summary = "Say whose record it is, and submit it again")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "patient",
            description = "A patient's id, or new",
            schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "reason", schema = @Schema(implementation = String.class))
    @Internal
    public Repairs.Replayed assign(@RestPath long id, @Context UriInfo request) {
        return assigning.assign(id, request.getQueryParameters());
    }

    @GET
    @Path("{id}/erase")
    @Operation(summary = "What erasing the person in a record would remove, and what is in the way")
    @Internal
    public Erasing.Plan planErasure(@RestPath long id) {
        return erasing.planFromRecord(id);
    }

    @POST
    @Path("{id}/erase")
    @Operation(summary = "Erase the person in a record for good, even if none of their records was delivered")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "confirm",
            description = "One of their record numbers, or the record's id if they have none",
            schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "reason", schema = @Schema(implementation = String.class))
    @Internal
    public Erasing.Erased erase(@RestPath long id, @Context UriInfo request) throws IOException {
        return erasing.eraseFromRecord(id, request.getQueryParameters());
    }
}
