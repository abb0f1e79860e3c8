package au.bowerbird.files;

import au.bowerbird.source.Mappings;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.InputStream;
import java.util.Map;

/** A file by HTTP: its bytes in, its summary out. */
@Path("/api/files")
public class FilesResource {
    private final Uploads uploads;

    FilesResource(Uploads uploads) {
        this.uploads = uploads;
    }

    @POST
    @Produces(MediaType.APPLICATION_JSON)
    public Response upload(
            InputStream body,
            @QueryParam("source") @DefaultValue(Mappings.DEFAULT) String source,
            @QueryParam("name") @DefaultValue("upload") String name,
            @HeaderParam(HttpHeaders.CONTENT_TYPE) @DefaultValue("") String type,
            @HeaderParam(HttpHeaders.CONTENT_LENGTH) @DefaultValue("0") long length) {
        if (type.startsWith("multipart/")) {
            return error(415, "send the file itself as the body, as curl --data-binary @FILE does");
        }
        try {
            return answer(uploads.take(body, source, name, length));
        } catch (Uploads.Refused refused) {
            return error(refused.status(), String.valueOf(refused.getMessage()));
        }
    }

    private static Response answer(FileSummary summary) {
        int status =
                switch (summary.outcome()) {
                    case TAKEN -> 200;
                    case QUEUED -> 202;
                    case REJECTED -> 422;
                };
        return Response.status(status).entity(summary).build();
    }

    private static Response error(int status, String cause) {
        return Response.status(status).entity(Map.of("error", cause)).build();
    }
}
