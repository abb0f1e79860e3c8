package au.bowerbird.files;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.source.Mappings;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The inbox and its folder for each source. */
final class InboxFolders {
    private final Path inbox;
    private final FileWatch watch;
    private final Set<String> watched = new HashSet<>();
    private boolean isMade;

    InboxFolders(Path inbox, FileWatch watch) {
        this.inbox = inbox;
        this.watch = watch;
    }

    /** The inbox itself is made only at the start. Later it may be a lost mount, which a new folder would hide. */
    synchronized void check(List<String> sources) {
        var folders = new TreeMap<String, Path>(Map.of(Mappings.DEFAULT, inbox));
        if (check(Mappings.DEFAULT, inbox, !isMade)) {
            sources.forEach(source -> folders.putIfAbsent(source, inbox.resolve(source)));
            Stream.of(requireNonNullElse(inbox.toFile().listFiles(File::isDirectory), new File[0]))
                    .filter(folder -> !Settling.isTemporary(folder.getName(), "")
                            && !folder.getName().equals("lost+found"))
                    .forEach(folder -> folders.putIfAbsent(folder.getName(), folder.toPath()));
            Maps.filterValues(folders, folder -> !folder.equals(inbox))
                    .forEach((source, folder) -> check(source, folder, sources.contains(source)));
        }
        isMade = true;
        Sets.difference(watched, folders.keySet()).forEach(source -> watch.recovered(source, FileWatch.Stage.FOLDER));
        watched.clear();
        watched.addAll(folders.keySet());
    }

    private boolean check(String source, Path folder, boolean mayMake) {
        try {
            if (mayMake && Files.notExists(folder, LinkOption.NOFOLLOW_LINKS)) {
                make(folder);
            }
            try (var unused = Files.newDirectoryStream(folder)) {
                if (!Files.isExecutable(folder)) {
                    throw new AccessDeniedException(folder.toString());
                }
            }
            watch.recovered(source, FileWatch.Stage.FOLDER);
            return true;
        } catch (IOException e) {
            watch.failed(
                    source,
                    FileWatch.Stage.FOLDER,
                    "its inbox folder "
                            + (e instanceof NoSuchFileException
                                    ? "has gone"
                                    : "cannot be read (" + FileWatch.reasonFor(e) + ")"));
            return false;
        }
    }

    /** Whoever may drop files in the inbox may drop them in a new source's folder. */
    private void make(Path folder) throws IOException {
        Files.createDirectories(folder);
        var view = Files.getFileAttributeView(folder, PosixFileAttributeView.class);
        if (view != null && !folder.equals(inbox)) {
            view.setPermissions(Files.getPosixFilePermissions(inbox));
        }
    }
}
