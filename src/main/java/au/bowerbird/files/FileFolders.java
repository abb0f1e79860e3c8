package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import au.bowerbird.journal.Fingerprint;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.file.PathUtils;

/**
 * Where files are in the data folder. Each goes from {@code inbox/} to {@code taking/} to {@code archive/} or
 * {@code rejected/} by atomic moves, so after a crash it is in exactly one of them.
 */
public final class FileFolders {
    static final String WORK = ".work";

    private static final DateTimeFormatter ID_TIME =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final int TOKEN_LENGTH = 16;
    private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

    private final Path data;
    private final Clock clock;
    private long lastClaim;

    public FileFolders(Path data, Clock clock) {
        this.data = data;
        this.clock = clock;
    }

    Path inbox() {
        return data.resolve("inbox");
    }

    Path stage(String name) {
        return data.resolve(name);
    }

    /** When it was claimed, or empty for a folder that holds no claimed file. */
    static Optional<Instant> timeOf(Path folder) {
        var id = folder.getFileName().toString();
        return id.matches("\\d{8}T\\d{6}\\.\\d{3}Z-\\p{XDigit}+")
                ? Optional.of(ID_TIME.parse(id.substring(0, id.indexOf('-')), Instant::from))
                : Optional.empty();
    }

    /** When several nodes share an inbox, one wins the move and the others get NoSuchFileException. */
    void claim(String source, Path file) throws IOException {
        Path folder = newFolder(source, newToken());
        try {
            Files.move(file, folder.resolve(file.getFileName()), ATOMIC_MOVE);
        } catch (AtomicMoveNotSupportedException onAnotherDisk) {
            Files.delete(folder);
            copy(source, file);
        } catch (IOException e) {
            Files.delete(folder);
            throw e;
        }
    }

    /** Writes a stream to disk. Nothing reads it until it is published. */
    Path receive(String source, InputStream content) throws IOException {
        Path folder = newFolder(source, newToken());
        Path received = Files.createDirectory(folder.resolve(WORK)).resolve("received");
        try {
            Files.copy(content, received);
            sync(received);
            return received;
        } catch (IOException | RuntimeException e) {
            discard(received);
            throw e;
        }
    }

    void discard(Path received) throws IOException {
        PathUtils.deleteDirectory(received.resolveSibling("..").normalize());
    }

    ClaimedFile publish(String source, String name, Path received) throws IOException {
        return publish(source, name, received, newToken());
    }

    /** Publishes a copy of a file whose original outlives a crash. Copying the original again gives the same token. */
    ClaimedFile publishCopy(String source, String name, Path received, long modified) throws IOException {
        try (InputStream content = Files.newInputStream(received)) {
            Fingerprint original =
                    Fingerprint.of((source + "/" + name + "/" + modified).getBytes(UTF_8), DigestUtils.sha256(content));
            return publish(source, name, received, original.hex().substring(0, TOKEN_LENGTH));
        }
    }

    List<String> sourcesWithClaimedFiles() throws IOException {
        List<String> sources = new ArrayList<>();
        for (Path source : list(data.resolve("taking"))) {
            if (!claimedFiles(source.getFileName().toString()).isEmpty()) {
                sources.add(source.getFileName().toString());
            }
        }
        return sources;
    }

    /** Lists a source's files in the order in which they were claimed. */
    List<ClaimedFile> claimedFiles(String source) throws IOException {
        List<ClaimedFile> claimed = new ArrayList<>();
        for (Path folder : list(data.resolve("taking").resolve(source))) {
            list(folder).stream()
                    .filter(Files::isRegularFile)
                    .forEach(file -> claimed.add(
                            new ClaimedFile(source, folder.getFileName().toString(), file)));
        }
        return claimed;
    }

    /** The folder that a file and its report end in. */
    Path restingPlace(ClaimedFile claimed, boolean rejected) throws IOException {
        return Files.createDirectories(data.resolve(rejected ? "rejected" : "archive")
                .resolve(claimed.source())
                .resolve(claimed.id()));
    }

    void putAway(ClaimedFile claimed, Path restingPlace) throws IOException {
        Files.move(claimed.file(), restingPlace.resolve(claimed.file().getFileName()), REPLACE_EXISTING);
        PathUtils.deleteDirectory(claimed.file().getParent());
    }

    /** Removes old archives, and what a crash left of unfinished copies. Rejected files stay until someone moves them. */
    void purge(Duration keep) throws IOException {
        for (Path folder : takenBefore("archive", keep)) {
            if (Files.getLastModifiedTime(folder)
                    .toInstant()
                    .isBefore(clock.instant().minus(keep))) {
                PathUtils.deleteDirectory(folder);
            }
        }
        for (Path folder : takenBefore("taking", ABANDONED_AFTER)) {
            if (list(folder).stream().noneMatch(Files::isRegularFile)) {
                PathUtils.deleteDirectory(folder);
            }
        }
    }

    static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    private void copy(String source, Path file) throws IOException {
        if (!Files.isWritable(file.getParent())) {
            throw new AccessDeniedException(file.toString());
        }
        long modified = Files.getLastModifiedTime(file).toMillis();
        try (InputStream content = Files.newInputStream(file)) {
            publishCopy(source, file.getFileName().toString(), receive(source, content), modified);
        }
        Files.delete(file);
    }

    private ClaimedFile publish(String source, String name, Path received, String token) throws IOException {
        Path folder = newFolder(source, token);
        Path file = Files.move(received, folder.resolve(name), ATOMIC_MOVE);
        sync(folder);
        sync(data.resolve("taking").resolve(source));
        discard(received);
        return new ClaimedFile(source, folder.getFileName().toString(), file);
    }

    /** No two claims share a millisecond, so that ids keep their order. */
    private synchronized Path newFolder(String source, String token) throws IOException {
        lastClaim = Math.max(lastClaim + 1, clock.millis());
        return Files.createDirectories(data.resolve("taking")
                .resolve(source)
                .resolve(ID_TIME.format(Instant.ofEpochMilli(lastClaim)) + "-" + token));
    }

    private List<Path> takenBefore(String stage, Duration age) throws IOException {
        Instant limit = clock.instant().minus(age);
        List<Path> folders = new ArrayList<>();
        for (Path source : list(data.resolve(stage))) {
            list(source).stream()
                    .filter(folder -> timeOf(folder).filter(limit::isAfter).isPresent())
                    .forEach(folders::add);
        }
        return folders;
    }

    private static String newToken() {
        return DigestUtils.sha256Hex(UUID.randomUUID().toString()).substring(0, TOKEN_LENGTH);
    }

    /** The list is empty for a folder that another node has just removed. */
    static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> paths = Files.list(folder)) {
            return paths.sorted().toList();
        } catch (NoSuchFileException | NotDirectoryException e) {
            return List.of();
        }
    }
}
