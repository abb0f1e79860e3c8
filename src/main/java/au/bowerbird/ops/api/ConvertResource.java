package au.bowerbird.ops.api;

import au.bowerbird.ops.DryRun;
import au.bowerbird.ops.RequestFailure;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.io.InputStream;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.enums.ParameterIn;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.jspecify.annotations.Nullable;

/** The dry run. */
@Path("/api/convert")
public class ConvertResource {
    private final DryRun dryRun;

    ConvertResource(DryRun dryRun) {
        this.dryRun = dryRun;
    }

    @POST
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "Convert the HL7 messages or the table in the body. Nothing is stored or sent")
    @Parameter(
            in = ParameterIn.QUERY,
            name = "source",
            description = "As named in mappings/sources/",
            schema = @Schema(implementation = String.class))
    @Parameter(
            in = ParameterIn.QUERY,
            name = "pid8",
            description = "recorded, sex-at-birth or gender-identity, for a source that declares nothing",
            schema = @Schema(implementation = String.class))
    public DryRun.Result convert(
            InputStream body,
            @Context UriInfo request,
            @HeaderParam("Content-Type") @Parameter(hidden = true) @Nullable String type)
            throws IOException, InterruptedException {
        if (type != null && type.startsWith("multipart/")) {
            throw new RequestFailure(415, "Send the file itself as the body, as curl --data-binary @FILE does.");
        }
        return dryRun.convert(body, request.getQueryParameters());
    }
}
