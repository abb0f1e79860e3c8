package au.bowerbird.ops.api;

import au.bowerbird.change.Internal;
import au.bowerbird.files.Archive;
import au.bowerbird.ops.TakenFiles;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.jboss.resteasy.reactive.RestPath;

/** The reports of the files that have come. */
@Internal
@Path("/api/files")
public class ReportsResource {
    private final TakenFiles files;

    ReportsResource(TakenFiles files) {
        this.files = files;
    }

    @GET
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "The newest files in this node's data folder")
    public List<Archive.Report> newest() throws IOException {
        return files.newest();
    }

    @GET
    @Path("{source}/{id}")
    @Produces(MediaType.APPLICATION_JSON)
    @Operation(summary = "A file's report, or 202 while the file waits to be read")
    public Response report(@RestPath String source, @RestPath String id) throws IOException {
        return files.report(source, id)
                .map(Response::ok)
                .orElseGet(() -> Response.accepted(Map.of("outcome", "queued")))
                .build();
    }

    @GET
    @Path("{source}/{id}/{name}")
    @Produces(MediaType.APPLICATION_OCTET_STREAM)
    @Operation(summary = "One of a report's downloads: the whole report, or the refused records")
    public Response download(@RestPath String source, @RestPath String id, @RestPath String name) throws IOException {
        return Response.ok(Files.newInputStream(files.download(source, id, name)))
                .header("Content-Disposition", "attachment; filename=" + name.replaceAll("[^\\w.-]", "_"))
                .build();
    }
}
