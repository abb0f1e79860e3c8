package au.bowerbird.files;

import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.settings.Settings;
import au.bowerbird.source.Mappings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import org.apache.camel.component.file.FileConsumer;

/** The parts that take files, on a real journal and a clock that the test moves. */
final class Node extends Clock implements AutoCloseable {
    final Path data;
    final Journal journal;
    final FileFolders folders;
    final FileWatch watch;
    final FileIntake intake;
    final Inbox inbox;
    Instant now = Instant.parse("2025-06-02T00:00:00Z");

    Node(Path home, String defaultSource, Map<String, String> settings) throws IOException {
        var environment = new HashMap<>(Map.of("BOWERBIRD_DATA_MIN_FREE", "1M"));
        environment.putAll(settings);
        var mappings = Mappings.load(
                Site.mappings(
                        Files.createTempDirectory(home, "mappings"),
                        Map.of("default", "time-zone: UTC\n" + defaultSource)),
                null);
        data = home.resolve("data");
        journal = new Journal(Settings.load(home, environment), this);
        folders = new FileFolders(data, this);
        watch = new FileWatch(journal, () -> mappings, this);
        intake = new FileIntake(journal, () -> mappings, folders, watch, Duration.ofDays(30));
        inbox = new Inbox(() -> mappings, folders, watch, this);
        inbox.makeFolders();
    }

    Path drop(String name, String content) throws IOException {
        return Files.writeString(folders.inbox().resolve(name), content);
    }

    /** What the inbox route's filter says of a file after this long. */
    boolean isReadyAfter(Duration wait, Path path) {
        now = now.plus(wait);
        File file = path.toFile();
        return inbox.accept(FileConsumer.asGenericFile(folders.inbox().toString(), file, null, false));
    }

    void take(String name, String content) throws IOException {
        inbox.claim(drop(name, content).toFile());
        intake.readClaimed();
    }

    void take(String name, byte[] content) throws IOException {
        inbox.claim(Files.write(folders.inbox().resolve(name), content).toFile());
        intake.readClaimed();
    }

    long count(Status status) {
        return journal.counts().byStatus().get(status);
    }

    /** The latest file of this name in archive/ or rejected/. */
    String read(String stage, String name) throws IOException {
        var found = Site.find(data.resolve(stage + "/default"), name);
        return Files.readString(found.get(found.size() - 1));
    }

    @Override
    public Instant instant() {
        return now;
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        return this;
    }

    @Override
    public void close() {
        journal.close();
    }
}
