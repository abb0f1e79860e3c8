package au.bowerbird.ops.api;

import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Decisions;
import au.bowerbird.ops.QualityReport;
import au.bowerbird.ops.Repairs;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Data quality, unmapped codes and conflicts. */
@Path("/api")
@Produces(MediaType.APPLICATION_JSON)
public class QualityResource {
    private final DataQuality quality;
    private final Repairs repairs;

    private final Decisions decisions;
    private final UriInfo request;

    QualityResource(DataQuality quality, Repairs repairs, Decisions decisions, UriInfo request) {
        this.decisions = decisions;
        this.request = request;
        this.quality = quality;
        this.repairs = repairs;
    }

    @GET
    @Path("quality")
    @Operation(summary = "How often each source's facts are known, declined or missing, and its unmapped codes")
    public QualityReport report() {
        return quality.report();
    }

    @POST
    @Path("quality/replay")
    @Operation(summary = "Replay every record that had this unmapped code")
    public Repairs.Replayed replay(
            @RestQuery @Nullable String source, @RestQuery @Nullable String table, @RestQuery @Nullable String code) {
        return repairs.replayUnmapped(source, table, code);
    }

    @GET
    @Path("conflicts")
    @Operation(summary = "The conflicts that wait for a decision")
    public DataQuality.OpenConflicts conflicts() {
        return quality.conflicts();
    }

    @POST
    @Path("conflicts/{id}/decide")
    @Operation(summary = "Decide the fact that a conflict is about, above what any source says")
    @Parameter(in = ParameterIn.QUERY, name = "reason", schema = @Schema(implementation = String.class))
    public DataQuality.Decided decide(
            @RestPath long id,
            @RestQuery @Parameter(description = "Such as female or intersex") @Nullable String value) {
        return decisions.decideConflict(id, value, request.getQueryParameters().getFirst("reason"));
    }
}
