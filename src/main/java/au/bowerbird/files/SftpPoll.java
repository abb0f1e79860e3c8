package au.bowerbird.files;

import au.bowerbird.files.FileWatch.Stage;
import au.bowerbird.journal.JournalException;
import au.bowerbird.source.FileSettings;
import au.bowerbird.source.Schedule;
import au.bowerbird.source.SftpFolder;
import au.bowerbird.source.Source;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.JSchHostKeyException;
import com.jcraft.jsch.SftpException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import org.apache.camel.Consumer;
import org.apache.camel.Endpoint;
import org.apache.camel.Exchange;
import org.apache.camel.component.file.GenericFile;
import org.apache.camel.component.file.GenericFileFilter;
import org.apache.camel.component.file.remote.SftpEndpoint;
import org.apache.camel.spi.PollingConsumerPollStrategy;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/**
 * One source's SFTP route: when it connects, which files are ready, and taking one. Camel removes a file from the
 * server only after {@link #take} has journalled it, so if this node dies another finds the file still there.
 */
public final class SftpPoll implements PollingConsumerPollStrategy, GenericFileFilter<Object> {
    private final String sourceName;
    private final SftpFolder folder;
    private final SftpRoutes.Parts parts;
    private final Settling settling = new Settling();
    private Instant lastPoll;
    private boolean first = true;
    private boolean filesSettling;
    private String trouble = "";
    private FileIntake.@Nullable SourceLock sourceLock;

    SftpPoll(String sourceName, SftpFolder folder, SftpRoutes.Parts parts) {
        this.sourceName = sourceName;
        this.folder = folder;
        this.parts = parts;
        this.lastPoll = parts.clock().instant();
    }

    @Override
    public boolean begin(Consumer consumer, Endpoint endpoint) {
        Instant now = parts.clock().instant();
        if (!isDue(now)) {
            return false;
        }
        try {
            SftpLogin.apply(folder, parts.home(), ((SftpEndpoint) endpoint).getConfiguration());
            sourceLock = parts.intake().lock(sourceName).orElse(null);
        } catch (SftpLogin.Missing | JournalException e) {
            trouble = String.valueOf(e.getMessage());
            parts.watch().failed(sourceName, Stage.SFTP, trouble);
        }
        if (sourceLock != null) {
            lastPoll = now;
            first = false;
            filesSettling = false;
            trouble = "";
        }
        return sourceLock != null;
    }

    @Override
    public boolean accept(GenericFile<Object> found) {
        FileSettings settings = source().fileSettings();
        String name = found.getFileNameOnly();
        if (found.isDirectory() || name.contains("/") || Settling.isTemporary(name, settings.doneFile())) {
            return false;
        }
        if (found.getFileLength() > settings.sizeLimit()) {
            trouble = "a file on the server is larger than files.size-limit, so it is left there";
            return false;
        }
        Instant now = parts.clock().instant();
        Instant since = settling.unchangedSince(name, found.getFileLength(), found.getLastModified(), now);
        boolean ready = !settings.doneFile().isEmpty()
                || Settling.isStable(since, found.getFileLength(), settings.stableFor(), now);
        filesSettling |= !ready;
        return ready;
    }

    /** The route's step. If it throws, the file stays on the server. */
    public void take(Exchange exchange) throws Exception {
        GenericFile<?> found = exchange.getProperty("CamelFileExchangeFile", GenericFile.class);
        try {
            InputStream content = BoundedInputStream.builder()
                    .setInputStream(exchange.getIn().getMandatoryBody(InputStream.class))
                    .setMaxCount(found.getFileLength() + 1)
                    .get();
            Path received = parts.folders().receive(sourceName, content);
            if (Files.size(received) != found.getFileLength()) {
                parts.folders().discard(received);
                filesSettling = true;
                throw new IOException("the file changed while it was fetched");
            }
            parts.folders().publishCopy(sourceName, found.getFileNameOnly(), received, found.getLastModified());
            Objects.requireNonNull(sourceLock).readClaimed();
            settling.forget(found.getFileNameOnly());
        } catch (Exception e) {
            trouble = "a file could not be fetched and journalled: "
                    + e.getClass().getSimpleName();
            throw e;
        }
    }

    @Override
    public void commit(Consumer consumer, Endpoint endpoint, int polledMessages) {
        finish();
    }

    @Override
    public boolean rollback(Consumer consumer, Endpoint endpoint, int retryCounter, Exception failure) {
        trouble = explain(failure);
        finish();
        return false;
    }

    /** A scheduled run goes on until its files have settled, and a failed one is tried again. */
    private boolean isDue(Instant now) {
        Source source = source();
        Schedule schedule = source.fileSettings().schedule();
        if (filesSettling && !lastPoll.plus(source.fileSettings().stableFor()).isAfter(now)) {
            return true;
        }
        boolean waited = !lastPoll.plus(folder.pollEvery()).isAfter(now);
        return schedule == null
                ? first || waited
                : schedule.before(now, source.zone()).isAfter(lastPoll) || (waited && !trouble.isEmpty());
    }

    private void finish() {
        if (trouble.isEmpty()) {
            parts.watch().recovered(sourceName, Stage.SFTP);
        } else {
            parts.watch().failed(sourceName, Stage.SFTP, trouble);
        }
        FileIntake.SourceLock held = sourceLock;
        sourceLock = null;
        if (held != null) {
            held.close();
        }
    }

    /** JSch's own messages are about the connection, and never name a file. */
    private String explain(Exception failure) {
        String server = folder.host() + ":" + folder.port();
        if (ExceptionUtils.throwableOfType(failure, JSchHostKeyException.class) != null) {
            return "the key of " + server + " is not the host-key in the source's file";
        }
        JSchException connecting = ExceptionUtils.throwableOfType(failure, JSchException.class);
        if (connecting != null) {
            return "cannot log in to " + server + ": "
                    + ExceptionUtils.getRootCause(connecting).getMessage();
        }
        return ExceptionUtils.throwableOfType(failure, SftpException.class) != null
                ? "the folder " + folder.folder() + " on " + server + " is missing, or cannot be read"
                : "polling " + server + " failed: " + failure.getClass().getSimpleName();
    }

    private Source source() {
        return parts.mappings().get().named(sourceName);
    }
}
