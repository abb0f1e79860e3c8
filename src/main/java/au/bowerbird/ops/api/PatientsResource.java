package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Decisions;
import au.bowerbird.ops.Erasing;
import au.bowerbird.ops.PatientBrowsing;
import au.bowerbird.ops.PatientDetail;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jboss.resteasy.reactive.RestPath;

/** Patients, as the ledger knows them. */
@Internal
@Path("/api/patients")
@Produces(MediaType.APPLICATION_JSON)
public class PatientsResource {
    private final PatientBrowsing browsing;
    private final Decisions decisions;
    private final Erasing erasing;

    PatientsResource(PatientBrowsing browsing, Decisions decisions, Erasing erasing) {
        this.browsing = browsing;
        this.decisions = decisions;
        this.erasing = erasing;
    }

    @GET
    @Operation(summary = "Search patients")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "q",
            description = "A record number, an IHI or a name",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "limit",
            description = "50 by default, and at most 1000",
            schema = @Schema(implementation = Integer.class))
    public PatientBrowsing.Found search(@Context UriInfo request) {
        return browsing.search(request.getQueryParameters());
    }

    @GET
    @Path("{id}")
    @Operation(
            summary =
                    "Each fact's value, every source's claim, why one won, and the history, with former names and identities")
    public PatientDetail view(@RestPath String id) {
        return browsing.view(id, true);
    }

    @POST
    @Path("{id}/decide")
    @Operation(summary = "Decide a fact, above what any source says, or withdraw a decision")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "fact",
            description = "sex-at-birth, gender-identity, pronouns or death",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "value",
            description = "Such as female, they/them, alive or a date of death. none withdraws",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "text",
            description = "In place of a value: the person's own words",
            schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "reason", schema = @Schema(implementation = String.class))
    public DataQuality.Decided decide(@RestPath String id, @Context UriInfo request) {
        return decisions.decide(id, request.getQueryParameters());
    }

    @GET
    @Path("{id}/erase")
    @Operation(summary = "What erasing the patient would remove, and what is in the way")
    public Erasing.Plan planErasure(@RestPath String id) {
        return erasing.plan(id);
    }

    @POST
    @Path("{id}/erase")
    @Operation(summary = "Erase the patient from the journal and the ledger, for good")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "confirm",
            description = "One of the patient's record numbers",
            schema = @Schema(implementation = String.class))
    @Parameter(in = ParameterIn.QUERY, name = "reason", schema = @Schema(implementation = String.class))
    public Erasing.Erased erase(@RestPath String id, @Context UriInfo request) throws IOException {
        return erasing.erase(id, request.getQueryParameters());
    }
}
