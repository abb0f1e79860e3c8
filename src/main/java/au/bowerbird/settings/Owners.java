package au.bowerbird.settings;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileOwnerAttributeView;

/** Keeps a command that root runs from leaving files that the service's own account cannot open. */
@Internal
public final class Owners {
    private Owners() {}

    /** Gives a file to the owner of its folder. */
    public static void handToFolder(Path file) throws IOException {
        var owner = Files.getOwner(requireNonNull(file.toAbsolutePath().getParent()));
        if ("root".equals(System.getProperty("user.name"))
                && !Files.getOwner(file).equals(owner)) {
            Files.getFileAttributeView(file, FileOwnerAttributeView.class, LinkOption.NOFOLLOW_LINKS)
                    .setOwner(owner);
        }
    }

    public static void makeFolders(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            makeFolders(requireNonNull(folder.getParent()));
            handToFolder(Files.createDirectory(folder));
        }
    }
}
