package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Findings;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.source.Mappings;
import au.bowerbird.table.TableFile;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.io.input.BoundedInputStream;

/** A file by HTTP: its bytes in, its summary out. */
@Path("/api/files")
public class FilesResource {
    private static final int LONGEST_NAME_BYTES = 200;

    private final Supplier<Mappings> mappings;
    private final FileFolders folders;
    private final FileIntake intake;
    private final Journal journal;

    FilesResource(Supplier<Mappings> mappings, FileFolders folders, FileIntake intake, Journal journal) {
        this.mappings = mappings;
        this.folders = folders;
        this.intake = intake;
        this.journal = journal;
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
        if (!mappings.get().hasFileFor(source)) {
            return error(400, "the source " + Findings.quote(source) + " has no file in mappings/sources/");
        }
        if (!name.matches("[^./\\\\\\p{Cc}][^/\\\\\\p{Cc}]*") || name.getBytes(UTF_8).length > LONGEST_NAME_BYTES) {
            return error(400, "the name must be a file's name of up to 200 bytes, with no slash and no leading dot");
        }
        long limit = mappings.get().named(source).fileSettings().sizeLimit();
        try {
            return length > limit ? tooLarge(limit) : receive(source, name, body, limit);
        } catch (IOException | JournalException e) {
            return error(503, "the file was cut short or could not be stored; send it again");
        }
    }

    private Response receive(String source, String name, InputStream body, long limit) throws IOException {
        journal.requireWritable();
        var received = folders.receive(
                source,
                BoundedInputStream.builder()
                        .setInputStream(body)
                        .setMaxCount(limit + 1)
                        .get());
        if (Files.size(received) > limit) {
            folders.discard(received);
            return tooLarge(limit);
        }
        // With the turn in hand first, nothing else can read the file before this request does.
        Optional<FileIntake.Turn> turn = intake.awaitTurn(source);
        if (turn.isEmpty()) {
            return answer(FileSummary.queued(folders.publish(source, name, received)));
        }
        try (FileIntake.Turn held = turn.get()) {
            return answer(read(held, folders.publish(source, name, received)));
        }
    }

    private static FileSummary read(FileIntake.Turn turn, Take take) {
        try {
            return turn.readClaimed().getOrDefault(take.id(), FileSummary.queued(take));
        } catch (IOException | UncheckedIOException | JournalException e) {
            return FileSummary.queued(take); // the files route tries again, and reports the failure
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

    private static Response tooLarge(long limit) {
        return error(413, TableFile.tooLarge("the file holds", limit).getMessage());
    }

    private static Response error(int status, String cause) {
        return Response.status(status).entity(Map.of("error", cause)).build();
    }
}
