package au.bowerbird.security.users;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import au.bowerbird.settings.Owners;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** One {@link User} on each line, with blank lines and # comments between. */
public record UsersFile(Path path) {
    public static UsersFile of(Settings settings) {
        return new UsersFile(settings.find(Setting.USERS_FILE)
                .orElseGet(() -> settings.get(Setting.DATA_DIR).resolve("users")));
    }

    /** Throws {@link SetupException} with the number of a bad line. */
    Map<String, User> read() {
        var users = new HashMap<String, User>();
        int number = 0;
        for (var line : lines()) {
            number++;
            try {
                if (!line.isBlank() && !line.strip().startsWith("#")) {
                    var user = User.parse(line);
                    if (users.put(user.name(), user) != null) {
                        throw new IllegalArgumentException(user.name() + " is listed twice");
                    }
                }
            } catch (IllegalArgumentException e) {
                throw new SetupException(path + ":" + number + ": " + e.getMessage() + ".", e);
            }
        }
        return users;
    }

    /** Adds the user, or replaces the one of that name. A running service never sees half a file. */
    public void put(User user) {
        try {
            var folder = Files.createDirectories(
                    Objects.requireNonNull(path.getParent()),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            var lines = new ArrayList<String>();
            var draft = Files.createTempFile(folder, "users", null); // readable by its owner alone
            if (Files.exists(path)) {
                lines.addAll(lines());
                Files.copy(path, draft, REPLACE_EXISTING, COPY_ATTRIBUTES);
            }
            lines.removeIf(line -> line.strip().startsWith(user.name() + ":"));
            lines.add(user.line());
            if (!Files.exists(path)) {
                Owners.handToFolder(draft);
            }
            Files.move(Files.write(draft, lines), path, ATOMIC_MOVE);
        } catch (IOException e) {
            throw new SetupException("the users file " + path + " cannot be written: check its folder's owner.", e);
        }
    }

    private List<String> lines() {
        try {
            return Files.readAllLines(path);
        } catch (IOException e) {
            throw new SetupException("the users file " + path + " cannot be read: `bowerbird user` makes one.", e);
        }
    }
}
