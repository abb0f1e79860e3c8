package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.source.Mappings;
import au.bowerbird.table.TableFile;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.io.input.BoundedInputStream;

/** Takes a file that came by HTTP, from a program or from the console. */
@Internal
@Singleton
public class Uploads {
    private static final int LONGEST_NAME_BYTES = 200;

    /** The file was not kept. */
    public static final class Refused extends Exception {
        private static final long serialVersionUID = 1L;
        private final int status;

        Refused(int status, String cause) {
            super(cause, null, false, false);
            this.status = status;
        }

        /** The HTTP status to answer with. */
        public int status() {
            return status;
        }
    }

    private final Supplier<Mappings> mappings;
    private final FileFolders folders;
    private final FileIntake intake;
    private final Journal journal;
    private final SecurityIdentity identity;

    Uploads(
            Supplier<Mappings> mappings,
            FileFolders folders,
            FileIntake intake,
            Journal journal,
            SecurityIdentity identity) {
        this.mappings = mappings;
        this.folders = folders;
        this.intake = intake;
        this.journal = journal;
        this.identity = identity;
    }

    /** The length is as the sender gives it, or 0. */
    public FileSummary take(InputStream body, String source, String name, long length) throws Refused {
        if (!mappings.get().hasFileFor(source)) {
            throw new Refused(400, "the source " + Findings.quote(source) + " has no file in mappings/sources/");
        }
        if (!name.matches("[^./\\\\\\p{Cc}][^/\\\\\\p{Cc}]*") || name.getBytes(UTF_8).length > LONGEST_NAME_BYTES) {
            throw new Refused(
                    400, "the name must be a file's name of up to 200 bytes, with no slash and no leading dot");
        }
        long limit = mappings.get().named(source).fileSettings().sizeLimit();
        if (length > limit) {
            throw tooLarge(limit);
        }
        try {
            return receive(source, name, body, limit);
        } catch (IOException | JournalException e) {
            throw new Refused(503, "the file was cut short or could not be stored; send it again");
        }
    }

    private FileSummary receive(String source, String name, InputStream body, long limit) throws IOException, Refused {
        journal.requireWritable();
        var received = folders.receive(
                source,
                BoundedInputStream.builder()
                        .setInputStream(body)
                        .setMaxCount(limit + 1)
                        .get());
        if (Files.size(received) > limit) {
            folders.discard(received);
            throw tooLarge(limit);
        }
        journal.audit()
                .note(
                        requireNonNullElse(identity.getPrincipal().getName(), "unnamed"),
                        "uploaded",
                        name + " for " + source);
        // With the lock in hand first, nothing else can read the file before this request does.
        Optional<FileIntake.SourceLock> sourceLock = intake.awaitLock(source);
        if (sourceLock.isEmpty()) {
            return FileSummary.queued(folders.publish(source, name, received));
        }
        try (FileIntake.SourceLock held = sourceLock.get()) {
            return read(held, folders.publish(source, name, received));
        }
    }

    private static FileSummary read(FileIntake.SourceLock sourceLock, ClaimedFile claimed) {
        try {
            return sourceLock.readClaimed().getOrDefault(claimed.id(), FileSummary.queued(claimed));
        } catch (IOException | UncheckedIOException | JournalException e) {
            return FileSummary.queued(claimed); // the files route tries again, and reports the failure
        }
    }

    private static Refused tooLarge(long limit) {
        return new Refused(413, TableFile.tooLarge("the file holds", limit).getMessage());
    }
}
