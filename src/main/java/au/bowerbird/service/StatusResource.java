package au.bowerbird.service;

import au.bowerbird.delivery.Delivery;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
import org.jspecify.annotations.Nullable;

/** How many records stand where, and whether they are moving. */
@Path("/api/status")
public class StatusResource {
    public record DeliveryState(boolean paused, Delivery.@Nullable Trouble trouble) {}

    private final Journal journal;
    private final Delivery delivery;

    StatusResource(Journal journal, Delivery delivery) {
        this.journal = journal;
        this.delivery = delivery;
    }

    @GET
    @Produces(MediaType.APPLICATION_JSON)
    public Map<String, Object> status() {
        var status = new LinkedHashMap<String, Object>();
        journal.counts()
                .byStatus()
                .forEach((name, count) -> status.put(name.name().toLowerCase(Locale.ROOT), count));
        status.put(
                "delivery",
                new DeliveryState(delivery.paused(), delivery.trouble().orElse(null)));
        status.put("adaptations", delivery.adaptations());
        return status;
    }

    @ServerExceptionMapper
    Response unavailable(JournalException failure) {
        return Response.status(Response.Status.SERVICE_UNAVAILABLE)
                .entity(Map.of("error", String.valueOf(failure.getMessage())))
                .build();
    }
}
