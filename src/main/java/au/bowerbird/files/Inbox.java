package au.bowerbird.files;

import au.bowerbird.source.FileSettings;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Schedule;
import au.bowerbird.source.Source;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.function.Supplier;
import org.apache.camel.component.file.GenericFile;
import org.apache.camel.component.file.GenericFileFilter;

/** The inbox route's filter, which says when a file is ready, and its step that claims one. */
public final class Inbox implements GenericFileFilter<File> {
    private final Supplier<Mappings> mappings;
    private final FileFolders folders;
    private final FileWatch watch;
    private final Clock clock;
    private final InboxFolders sourceFolders;
    private final Settling settling = new Settling();

    public Inbox(Supplier<Mappings> mappings, FileFolders folders, FileWatch watch, Clock clock) {
        this.mappings = mappings;
        this.folders = folders;
        this.watch = watch;
        this.clock = clock;
        this.sourceFolders = new InboxFolders(folders.inbox(), watch);
    }

    /** Makes a folder for each source that has a file, and reports any that cannot be read, of which Camel says nothing. */
    public void makeFolders() throws IOException {
        sourceFolders.check(mappings.get().sources().stream().map(Source::name).toList());
    }

    @Override
    public boolean accept(GenericFile<File> found) {
        if (found.getFileNameOnly().indexOf('\uFFFD') >= 0) {
            watch.failed(
                    Mappings.DEFAULT,
                    FileWatch.Stage.INBOX,
                    "a name in the inbox is not in the system's encoding; rename it");
            return false;
        }
        Path path = found.getFile().toPath();
        if (found.isDirectory()) {
            return !Settling.isTemporary(found.getFileNameOnly(), "");
        }
        Source source = sourceOf(path);
        FileSettings settings = source.fileSettings();
        if (Settling.isTemporary(found.getFileNameOnly(), settings.doneFile())
                || !Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
            return false;
        }
        Instant now = clock.instant();
        Instant since = settling.unchangedSince(path.toString(), found.getFileLength(), found.getLastModified(), now);
        boolean stable = Settling.isStable(since, found.getFileLength(), settings.stableFor(), now);
        File done = new File(path + settings.doneFile());
        // A done-file that is older than its file may be left over from the last one.
        boolean whole = settings.doneFile().isEmpty()
                ? stable
                : done.exists() && (stable || done.lastModified() >= found.getLastModified());
        Schedule schedule = settings.schedule();
        return whole && (schedule == null || schedule.before(now, source.zone()).isAfter(since));
    }

    public void claim(File file) {
        Source source = sourceOf(file.toPath());
        try {
            folders.claim(source.name(), file.toPath());
            settling.forget(file.toPath().toString());
            if (!source.fileSettings().doneFile().isEmpty()) {
                Files.deleteIfExists(Path.of(file + source.fileSettings().doneFile()));
            }
            watch.recovered(source.name(), FileWatch.Stage.INBOX);
        } catch (NoSuchFileException takenByAnotherNode) {
            settling.forget(file.toPath().toString());
        } catch (IOException e) {
            watch.failed(source.name(), FileWatch.Stage.INBOX, e);
        }
    }

    private Source sourceOf(Path file) {
        Path within = folders.inbox().relativize(file.toAbsolutePath().normalize());
        return mappings.get()
                .named(within.getNameCount() > 1 ? within.getName(0).toString() : Mappings.DEFAULT);
    }
}
