package au.bowerbird.console;

import au.bowerbird.change.Internal;
import au.bowerbird.files.Uploads;
import au.bowerbird.ops.DryRun;
import au.bowerbird.ops.TakenFiles;
import au.bowerbird.source.Mappings;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.nio.file.Files;
import org.apache.commons.lang3.StringUtils;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestPath;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** Uploading a file, and reading the reports of those that have come. */
@Internal
@Path("/files")
@Produces(Views.HTML)
public class FilePages {
    private final TakenFiles files;
    private final Uploads uploads;
    private final DryRun dryRun;
    private final Visit visit;

    FilePages(TakenFiles files, Uploads uploads, DryRun dryRun, Visit visit) {
        this.files = files;
        this.uploads = uploads;
        this.dryRun = dryRun;
        this.visit = visit;
    }

    @GET
    public String files() throws IOException {
        return page(null);
    }

    @POST
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    @FromOwnPage
    public Response upload(@RestForm @Nullable FileUpload file, @RestForm @DefaultValue(Mappings.DEFAULT) String source)
            throws IOException {
        if (file == null || StringUtils.isEmpty(file.fileName())) {
            return Response.status(400).entity(page("Choose a file.")).build();
        }
        try (var content = Files.newInputStream(file.uploadedFile())) {
            var taken = uploads.take(content, source, file.fileName(), file.size());
            return visit.done("/files/" + Formats.inUrl(taken.source()) + "/" + taken.id(), "Uploaded.");
        } catch (Uploads.Refused refused) {
            return Response.status(refused.status())
                    .entity(page(StringUtils.capitalize(refused.getMessage()) + "."))
                    .build();
        }
    }

    @GET
    @Path("{source}/{id}")
    public String report(@RestPath String source, @RestPath String id) throws IOException {
        return Pages.file(files.report(source, id).orElse(null)).render();
    }

    private String page(@Nullable String error) throws IOException {
        return Pages.files(files.newest(), dryRun.sources(), error).render();
    }
}
