package au.bowerbird.console;

import au.bowerbird.change.Internal;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.Controls;
import au.bowerbird.ops.DataQuality;
import au.bowerbird.ops.Repairs;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jspecify.annotations.Nullable;

/** What the console's buttons do. Each goes back to the page that it was on. */
@Path("/")
@FromOwnPage
public class Actions {
    private final Repairs repairs;
    private final Controls controls;
    private final DataQuality quality;
    private final Visit visit;

    Actions(Repairs repairs, Controls controls, DataQuality quality, Visit visit) {
        this.repairs = repairs;
        this.controls = controls;
        this.quality = quality;
        this.visit = visit;
    }

    @POST
    @Path("delivery/pause")
    public Response pauseDelivery() {
        controls.pauseDelivery();
        return visit.done("/", "Delivery is paused. Records are still accepted, and wait in the journal.");
    }

    @POST
    @Path("delivery/resume")
    public Response resumeDelivery() {
        controls.resumeDelivery();
        return visit.done("/", "Delivery is resumed.");
    }

    @POST
    @Path("routes/{id}/pause")
    public Response pauseRoute(@RestPath String id) {
        controls.pauseRoute(id);
        return visit.done(
                "/", "The route " + id + " is paused on this node, until it is resumed or the node restarts.");
    }

    @POST
    @Path("routes/{id}/resume")
    public Response resumeRoute(@RestPath String id) {
        controls.resumeRoute(id);
        return visit.done("/", "The route " + id + " is resumed.");
    }

    @POST
    @Path("problems/dismiss")
    @Internal
    public Response dismiss(@RestForm @Nullable String kind, @RestForm @Nullable String subject) throws IOException {
        controls.dismiss(Fields.of("kind", kind, "subject", subject));
        return visit.done("/", "Dismissed. It comes back if it happens again.");
    }

    @POST
    @Path("records/{id}/replay")
    public Response replay(@RestPath long id) {
        return replayed("/records/" + id, repairs.replay(id));
    }

    @POST
    @Path("records/{id}/hold")
    @Internal
    public Response hold(@RestPath long id) {
        repairs.hold(id);
        return visit.done(
                "/records/" + id, "Held. Its patient's later records go on, and you can replay it at any time.");
    }

    @POST
    @Path("records/{id}/discard")
    public Response discard(@RestPath long id) {
        return discarded("/records/" + id, repairs.discard(id));
    }

    @POST
    @Path("held/replay")
    public Response replayAll() {
        return replayed("/held", repairs.replayHeld());
    }

    @POST
    @Path("held/discard")
    public Response discardAll() {
        return discarded("/held", repairs.discardHeld());
    }

    @POST
    @Path("held/{id}/replay")
    public Response replayGroup(@RestPath long id) {
        return replayed("/held", repairs.replayHeldLike(id));
    }

    @POST
    @Path("held/{id}/discard")
    public Response discardGroup(@RestPath long id) {
        return discarded("/held", repairs.discardHeldLike(id));
    }

    @POST
    @Path("quality/replay")
    public Response replayUnmapped(
            @RestForm @Nullable String source, @RestForm @Nullable String table, @RestForm @Nullable String code) {
        return replayed("/quality", repairs.replayUnmapped(source, table, code));
    }

    @POST
    @Path("conflicts/{id}/decide")
    public Response decide(@RestPath long id, @RestForm @Nullable String value) {
        return visit.done(
                "/quality",
                "Decided. Record " + quality.decide(id, value).record() + " carries your choice to the FHIR server.");
    }

    private Response replayed(String page, Repairs.Replayed result) {
        return visit.done(page, "Queued " + Words.count(result.queued(), "record") + " to be applied again.");
    }

    private Response discarded(String page, Repairs.Discarded result) {
        return visit.done(
                page,
                "Discarded " + Words.count(result.discarded(), "record")
                        + ". A discarded record can still be replayed until it is purged.");
    }
}
