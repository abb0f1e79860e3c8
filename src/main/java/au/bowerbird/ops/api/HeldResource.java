package au.bowerbird.ops.api;

import au.bowerbird.ops.Browsing;
import au.bowerbird.ops.Repairs;
import au.bowerbird.ops.RequestFailure;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jboss.resteasy.reactive.RestPath;

/** Held records, by the group or all at once. */
@Path("/api/held")
@Produces(MediaType.APPLICATION_JSON)
public class HeldResource {
    private final Browsing browsing;
    private final Repairs repairs;

    HeldResource(Browsing browsing, Repairs repairs) {
        this.browsing = browsing;
        this.repairs = repairs;
    }

    @GET
    @Operation(summary = "Held records, grouped by source, reason and field")
    public List<Browsing.HeldGroup> groups() {
        return browsing.held();
    }

    @POST
    @Path("replay")
    @Operation(summary = "Replay every held record")
    public Repairs.Replayed replayAll(@Context UriInfo request) {
        requireNoFilter(request);
        return repairs.replayHeld();
    }

    @POST
    @Path("discard")
    @Operation(summary = "Discard every held record")
    public Repairs.Discarded discardAll(@Context UriInfo request) {
        requireNoFilter(request);
        return repairs.discardHeld();
    }

    @POST
    @Path("{id}/replay")
    @Operation(summary = "Replay this held record and the earlier ones of its group")
    public Repairs.Replayed replayGroup(@RestPath long id) {
        return repairs.replayHeldLike(id);
    }

    @POST
    @Path("{id}/discard")
    @Operation(summary = "Discard this held record and the earlier ones of its group")
    public Repairs.Discarded discardGroup(@RestPath long id) {
        return repairs.discardHeldLike(id);
    }

    /** Someone who passes a filter does not mean every record. */
    private static void requireNoFilter(UriInfo request) {
        if (!request.getQueryParameters().isEmpty()) {
            throw RequestFailure.bad(
                    "This acts on every held record, and takes no parameters. For one group, put its newest record's id after /api/held/.");
        }
    }
}
