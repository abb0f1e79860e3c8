package au.bowerbird.console;

import au.bowerbird.change.Internal;
import au.bowerbird.ops.Decisions;
import au.bowerbird.ops.Erasing;
import au.bowerbird.ops.PatientBrowsing;
import au.bowerbird.ops.RequestFailure;
import au.bowerbird.record.Decision;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.RestQuery;
import org.jspecify.annotations.Nullable;

/** Patients: finding one, their page, a decision and an erasure. */
@Internal
@Path("/patients")
@Produces(Views.HTML)
public class PatientPages {
    private final PatientBrowsing browsing;
    private final Decisions decisions;
    private final Erasing erasing;
    private final Visit visit;

    PatientPages(PatientBrowsing browsing, Decisions decisions, Erasing erasing, Visit visit) {
        this.browsing = browsing;
        this.decisions = decisions;
        this.erasing = erasing;
        this.visit = visit;
    }

    @GET
    public String search(@RestQuery @Nullable String q) {
        var form = Fields.of("q", q);
        return Pages.patients(StringUtils.isBlank(q) ? null : browsing.search(form), new Fields(form, null))
                .render();
    }

    @GET
    @Path("{id}")
    public String patient(@RestPath String id, @RestQuery boolean former) {
        return Pages.patient(browsing.view(id, former)).render();
    }

    @GET
    @Path("{id}/decide")
    public String decisionForm(@RestPath String id, @RestQuery @DefaultValue("") String fact) {
        return decisionPage(id, new Fields(Fields.of("fact", fact), null), null);
    }

    /** The first post only asks for confirmation. A date of death takes the place of "died". */
    @POST
    @Path("{id}/decide")
    @FromOwnPage
    public Response decide(
            @RestPath String id,
            @RestForm @Nullable String fact,
            @RestForm @Nullable String value,
            @RestForm @Nullable String text,
            @RestForm @Nullable String date,
            @RestForm @Nullable String reason,
            @RestForm boolean confirmed) {
        boolean isDated = StringUtils.isNotBlank(date);
        var asked = Fields.of("fact", fact, "value", isDated ? date : value, "text", text, "reason", reason);
        var form = Fields.of("fact", fact, "value", value, "text", text, "date", date, "reason", reason);
        try {
            if (StringUtils.isBlank(reason)) {
                throw RequestFailure.bad("Give a reason, for whoever next looks at this patient.");
            } else if (isDated && !Decision.DIED.equals(value)) {
                throw RequestFailure.bad("A date of death goes only with Died.");
            }
            return confirmed
                    ? visit.done(
                            "/patients/" + Formats.inUrl(id),
                            "Decided. Record " + decisions.decide(id, asked).record()
                                    + " carries your choice to the FHIR server, and it shows here once that is delivered.")
                    : Response.ok(decisionPage(id, new Fields(form, null), decisions.propose(id, asked)))
                            .build();
        } catch (RequestFailure failure) {
            return Response.status(failure.status())
                    .entity(decisionPage(id, new Fields(form, failure.getMessage()), null))
                    .build();
        }
    }

    @GET
    @Path("{id}/erase")
    public String erasureForm(@RestPath String id) {
        return Pages.erase(erasing.plan(id), null, new Fields(Map.of(), null)).render();
    }

    @POST
    @Path("{id}/erase")
    @FromOwnPage
    public Response erase(@RestPath String id, @RestForm @Nullable String confirm, @RestForm @Nullable String reason)
            throws IOException {
        var form = Fields.of("confirm", confirm, "reason", reason);
        try {
            return Response.ok(Pages.erased(erasing.erase(id, form)).render()).build();
        } catch (RequestFailure failure) {
            return Response.status(failure.status())
                    .entity(Pages.erase(erasing.plan(id), null, new Fields(form, failure.getMessage()))
                            .render())
                    .build();
        }
    }

    private String decisionPage(String id, Fields form, Decisions.@Nullable Proposal proposal) {
        var values = decisions.values(form.value("fact"));
        var patient = browsing.view(id, false);
        return Pages.decide(patient, patient.fact(form.value("fact")), values, form, proposal)
                .render();
    }
}
