package au.bowerbird.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.inspection.Inspection;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.DryRun;
import au.bowerbird.ops.RequestFailure;
import au.bowerbird.source.Pid8;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.RestQuery;
import org.jboss.resteasy.reactive.multipart.FileUpload;
import org.jspecify.annotations.Nullable;

/** The dry run's page. It changes nothing, so its form needs no token. */
@Path("/try")
@Produces(Views.HTML)
public class TryIt {
    private static final String EXAMPLE =
            """
            MSH|^~\\&|PAS|EXAMPLE|BOWERBIRD|EXAMPLE|20260302090000+1100||ADT^A04|EX1|P|2.4
            PID|1||100002^^^EXAMPLE^MR||Hale^Theodore^^^^^L~Hale^Theo^^^^^N||19920630|M
            OBX|1|CE|76689-9^Sex assigned at birth^LN||248152002^Female^SCT||||||F
            OBX|2|CE|76691-5^Gender identity^LN||446151000124109^Identifies as male gender^SCT||||||F
            OBX|3|ST|90778-2^Personal pronouns^LN||he/him||||||F
            """;

    private final DryRun dryRun;

    TryIt(DryRun dryRun) {
        this.dryRun = dryRun;
    }

    @GET
    public String form(@RestQuery boolean example) {
        return page(new Fields(Map.of("text", List.of(example ? EXAMPLE : "")), null), null, null);
    }

    /** A file, if one was chosen, takes the place of the text. */
    @POST
    @Consumes(MediaType.MULTIPART_FORM_DATA)
    public Response convert(
            @RestForm @Nullable String text,
            @RestForm @Nullable FileUpload file,
            @RestForm @Nullable String source,
            @RestForm @Nullable String pid8)
            throws IOException, InterruptedException {
        var upload = Optional.ofNullable(file).filter(given -> given.size() > 0).map(FileUpload::uploadedFile);
        var pasted = upload.isPresent() ? "" : requireNonNullElse(text, "");
        var options = Map.of(
                "source", List.of(requireNonNullElse(source, "")), "pid8", List.of(requireNonNullElse(pid8, "")));
        var values = new HashMap<>(options);
        values.put("text", List.of(pasted));
        try (var input = upload.isPresent()
                ? Files.newInputStream(upload.get())
                : new ByteArrayInputStream(pasted.getBytes(UTF_8))) {
            var tried = dryRun.inspect(input, options);
            return Response.ok(page(new Fields(values, null), Trial.of(tried.result()), tried.inspection()))
                    .build();
        } catch (RequestFailure failure) {
            return Response.status(failure.status())
                    .entity(page(new Fields(values, failure.getMessage()), null, null))
                    .build();
        }
    }

    private String page(Fields form, @Nullable Trial trial, @Nullable Inspection inspection) {
        return Pages.trial(form, dryRun.sources(), Words.all(Pid8.class), trial, inspection)
                .render();
    }
}
