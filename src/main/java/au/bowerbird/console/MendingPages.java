package au.bowerbird.console;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.Assigning;
import au.bowerbird.ops.Bulk;
import au.bowerbird.ops.Corrections;
import au.bowerbird.ops.Erasing;
import au.bowerbird.ops.RequestFailure;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.util.Map;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Editing a record, saying whose it is, erasing its person, and replaying what a search finds. */
@Internal
@Path("/")
@Produces(Views.HTML)
public class MendingPages {
    private final Corrections corrections;
    private final Assigning assigning;
    private final Bulk bulk;
    private final Erasing erasing;
    private final Visit visit;

    MendingPages(Corrections corrections, Assigning assigning, Bulk bulk, Erasing erasing, Visit visit) {
        this.erasing = erasing;
        this.corrections = corrections;
        this.assigning = assigning;
        this.bulk = bulk;
        this.visit = visit;
    }

    @GET
    @Path("records/{id}/edit")
    public String editForm(@RestPath long id) {
        return Pages.edit(id, new Fields(Fields.of("text", corrections.text(id)), null))
                .render();
    }

    @POST
    @Path("records/{id}/edit")
    @FromOwnPage
    public Response edit(
            @RestPath long id, @RestForm @DefaultValue("") String text, @RestForm @Nullable String reason) {
        try {
            corrections.edit(id, text, reason);
            return visit.done("/records/" + id, "Submitted again. The original is kept.");
        } catch (RequestFailure failure) {
            return Response.status(failure.status())
                    .entity(Pages.edit(id, new Fields(Fields.of("text", text, "reason", reason), failure.getMessage()))
                            .render())
                    .build();
        }
    }

    @GET
    @Path("records/{id}/assign")
    public String compare(@RestPath long id, @RestQuery @DefaultValue("") String with) {
        return Pages.assign(assigning.compare(id, with), with).render();
    }

    @POST
    @Path("records/{id}/assign")
    @FromOwnPage
    public Response assign(@RestPath long id, @RestForm @Nullable String patient, @RestForm @Nullable String reason) {
        assigning.assign(id, Fields.of("patient", patient, "reason", reason));
        return visit.done("/records/" + id, "Submitted again, as you said.");
    }

    @GET
    @Path("records/{id}/erase")
    public String erasureForm(@RestPath long id) {
        return erasurePage(id, new Fields(Map.of(), null));
    }

    @POST
    @Path("records/{id}/erase")
    @FromOwnPage
    public Response erase(@RestPath long id, @RestForm @Nullable String confirm, @RestForm @Nullable String reason)
            throws IOException {
        var form = Fields.of("confirm", confirm, "reason", reason);
        try {
            return Response.ok(Pages.erased(erasing.eraseFromRecord(id, form)).render())
                    .build();
        } catch (RequestFailure failure) {
            return Response.status(failure.status())
                    .entity(erasurePage(id, new Fields(form, failure.getMessage())))
                    .build();
        }
    }

    @GET
    @Path("replays/new")
    public String replayForm(@Context UriInfo request) {
        var search = request.getQueryParameters();
        return Pages.replay(bulk.replayable(search), new Fields(search, null)).render();
    }

    @POST
    @Path("replays")
    @FromOwnPage
    public Response replay(@Context UriInfo request) {
        return visit.done(
                "/replays/" + bulk.replay(request.getQueryParameters()).replay().id(),
                "The replay has started. It goes on if you leave this page.");
    }

    @GET
    @Path("replays/{id}")
    public String progress(@RestPath long id) {
        return Pages.progress(bulk.progress(id)).render();
    }

    @POST
    @Path("replays/{id}/stop")
    @FromOwnPage
    public Response stop(@RestPath long id) {
        bulk.stop(id);
        return visit.done("/replays/" + id, "Stopped. What was already queued still goes.");
    }

    private String erasurePage(long id, Fields form) {
        return Pages.erase(erasing.planFromRecord(id), id, form).render();
    }
}
