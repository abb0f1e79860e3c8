package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.Bulk;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jboss.resteasy.reactive.RestPath;

/** Replays of whatever a search found. */
@Internal
@Path("/api/replays")
@Produces(MediaType.APPLICATION_JSON)
public class ReplaysResource {
    private final Bulk bulk;

    ReplaysResource(Bulk bulk) {
        this.bulk = bulk;
    }

    @GET
    @Path("{id}")
    @Operation(summary = "How far a replay has got")
    public Bulk.Progress progress(@RestPath long id) {
        return bulk.progress(id);
    }

    @POST
    @Path("{id}/stop")
    @Operation(summary = "Queue no more of a replay")
    public Bulk.Progress stop(@RestPath long id) {
        return bulk.stop(id);
    }
}
