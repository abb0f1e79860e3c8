package au.bowerbird.journal.backup;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.journal.JournalException;
import au.bowerbird.journal.database.DataFolder;
import au.bowerbird.journal.database.Database;
import au.bowerbird.settings.Owners;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.settings.SetupException;
import au.bowerbird.source.MappingException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Puts a {@link Backup} back. It deletes nothing: what is in the way is kept under another name. */
@Internal
public final class Restore {
    public static final String KEPT = ".before-restore";

    private final Path backup;
    private final Consumer<String> say;

    private Restore(Path backup, Consumer<String> say) {
        this.backup = backup;
        this.say = say;
    }

    /**
     * Throws {@link SetupException} if it cannot.
     *
     * @param settings read again once the backup's own are in place
     * @param replace whether a SQLite journal that is already there may be set aside
     */
    public static void from(Path backup, Supplier<Settings> settings, boolean replace, Consumer<String> say) {
        try {
            if (!Restoration.isABackup(backup)) {
                throw new SetupException(backup + " is not a file that `bowerbird backup` wrote.");
            }
            try (var handle = Database.plain(backup)) {
                if (!handle.select("PRAGMA quick_check(1)")
                                .mapTo(String.class)
                                .one()
                                .equals("ok")
                        || !SiteFiles.hasTable(handle, "record")) {
                    throw new SetupException(backup + " is damaged, or is not a backup.");
                }
                new Restore(backup, say).run(handle, settings, replace);
            }
        } catch (IOException | JdbiException | JournalException e) {
            throw new SetupException(backup + " cannot be restored: " + ExceptionUtils.getRootCauseMessage(e), e);
        }
    }

    /** Puts back the users and the data folder's files, when a backup was copied into place as the journal. */
    public static void unpackInPlace(Settings settings) {
        var journal = Database.sqliteFile(settings).orElse(null);
        try {
            if (journal != null && Restoration.isABackup(journal)) {
                try (var handle = Database.plain(journal)) {
                    new Restore(journal, line -> {})
                            .putFiles(
                                    handle,
                                    SiteFiles.places(settings),
                                    Set.of(SiteFiles.DATA, Setting.USERS_FILE.name())::contains);
                    handle.execute("DROP TABLE IF EXISTS " + SiteFiles.TABLE);
                }
            }
        } catch (IOException | JdbiException e) {
            throw new SetupException(
                    "the backup at " + journal + " cannot be unpacked: " + ExceptionUtils.getRootCauseMessage(e), e);
        }
    }

    private void run(Handle handle, Supplier<Settings> current, boolean replace) throws IOException {
        putProperties(handle, current.get());
        var settings = current.get();
        var data = settings.get(Setting.DATA_DIR);
        new DataFolder(data, 0).requireRoom();
        var journal = Database.sqliteFile(settings);
        if (journal.isPresent() && Files.exists(journal.get()) && !replace) {
            throw new SetupException("there is already a journal at " + journal.get()
                    + ": stop the service, and add --replace to set that one aside.");
        }
        var draft = Path.of(journal.orElse(data.resolve("journal.db")) + ".part");
        try (var lock = journal.isPresent() ? Database.lock(journal.get()) : null;
                var postgres = journal.isPresent() ? null : emptyPostgres(settings)) {
            Database.deleteFiles(draft);
            try (var out = Files.newOutputStream(DataFolder.privateFile(draft))) {
                Files.copy(backup, out);
            }
            try (var restored = new Database(settings, Optional.of(draft))) {
                restored.change(copy -> {
                    copy.execute("DROP TABLE IF EXISTS " + SiteFiles.TABLE);
                    Restoration.makeSafe(copy, false, Clock.systemUTC());
                });
                // Before the journal, so that it never starts without its users.
                putFiles(
                        handle,
                        SiteFiles.places(settings),
                        place -> !place.equals(SiteFiles.PROPERTIES) && !place.startsWith(SiteFiles.OF_A_SOURCE));
                // Only now are the mappings there to say where these go.
                putSecretsOfSources(handle, settings);
                if (postgres != null) {
                    restored.change(from -> postgres.change(to -> Tables.copy(from, to, true)));
                }
            }
            if (journal.isPresent()) {
                setAside(journal.get());
                Owners.handToFolder(Files.move(draft, journal.get()));
            }
        } finally {
            Database.deleteFiles(draft);
        }
        say.accept(
                "Restored the journal " + journal.map(file -> "to " + file).orElse("on PostgreSQL")
                        + ". Delivery is paused: have the senders repeat what they sent after the backup, then resume it in the console.");
    }

    /** One that cannot be written stops only its own source, so the restore goes on. */
    private void putSecretsOfSources(Handle handle, Settings settings) {
        var places = placesOfSources(settings);
        for (var name : SiteFiles.namesIn(handle)) {
            if (name.place().startsWith(SiteFiles.OF_A_SOURCE)) {
                var file = places.get(name.place());
                try {
                    putFiles(handle, places, name.place()::equals);
                    if (file != null && file.startsWith(settings.get(Setting.MAPPINGS_DIR))) {
                        DataFolder.restrict(file, "rw-------"); // it came back with the mappings, which anyone may read
                    }
                } catch (IOException e) {
                    say.accept("Left out the backup's " + name.place() + ", since " + file + " cannot be written.");
                }
            }
        }
    }

    private Map<String, Path> placesOfSources(Settings settings) {
        try {
            return SiteFiles.placesOfSources(settings);
        } catch (MappingException e) {
            say.accept("The mappings cannot be read: " + e.getMessage());
            return Map.of();
        }
    }

    private static Database emptyPostgres(Settings settings) {
        var database = new Database(settings);
        if (database.read(handle -> Tables.lastId(handle, true, "record")) > 0) {
            database.close();
            throw new SetupException(
                    "the journal on PostgreSQL is not empty: set BOWERBIRD_DATABASE_URL to a new database.");
        }
        return database;
    }

    private void setAside(Path journal) throws IOException {
        var kept = freeName(journal);
        for (var ending : List.of("-shm", "-wal", "")) {
            if (Files.exists(Path.of(journal + ending))) {
                Files.move(Path.of(journal + ending), Path.of(kept + ending));
            }
        }
        if (Files.exists(kept)) {
            say.accept("Kept the journal that was there as " + kept + ".");
        }
    }

    /** A machine that has settings of its own keeps them, or a trial restore could deliver to the live server. */
    private void putProperties(Handle handle, Settings settings) throws IOException {
        var name = new SiteFiles.Name(SiteFiles.PROPERTIES, "");
        var file = settings.file();
        if (!SiteFiles.namesIn(handle).contains(name) || isSame(handle, name, file)) {
            return;
        }
        if (settings.fileIsAsShipped()) {
            put(handle, name, file);
        } else {
            var beside = freeName(Path.of(file + ".restored"), "");
            put(handle, name, beside);
            say.accept("Left " + file + " as it is. The backup's settings are in " + beside + ".");
        }
    }

    /** Mappings and routes are put back as they were. Users, keys and data files that are already there may be newer, so they stay. */
    private void putFiles(Handle handle, Map<String, Path> places, Predicate<String> isWanted) throws IOException {
        var told = new HashSet<String>();
        for (var name : SiteFiles.namesIn(handle).stream()
                .filter(name -> isWanted.test(name.place()))
                .toList()) {
            var place = places.get(name.place());
            var file = place == null ? null : place.resolve(name.path()).normalize();
            if (place == null || file == null || !file.startsWith(place)) {
                if (told.add(name.place())) {
                    say.accept("Left out the backup's " + name.place() + ", since no setting here says where it goes.");
                }
            } else if (!Files.exists(file)) {
                put(handle, name, file);
            } else if (!name.place().equals(SiteFiles.DATA) && !isSame(handle, name, file)) {
                if (name.path().isEmpty()) {
                    say.accept("Left " + file + " as it is, though the backup's differs.");
                } else {
                    say.accept("Put back " + file + ", and kept the one that was there as "
                            + Files.move(file, freeName(file)).getFileName() + ".");
                    put(handle, name, file);
                }
            }
        }
    }

    private static void put(Handle handle, SiteFiles.Name name, Path file) throws IOException {
        boolean isPrivate = name.place().equals(SiteFiles.DATA)
                || (name.path().isEmpty() && !name.place().equals(SiteFiles.PROPERTIES));
        Owners.makeFolders(requireNonNull(file.getParent()));
        try (var out = Files.newOutputStream(isPrivate ? DataFolder.privateFile(file) : file)) {
            SiteFiles.unpack(handle, name, out);
        }
        Owners.handToFolder(file);
    }

    private static boolean isSame(Handle handle, SiteFiles.Name name, Path file) throws IOException {
        var content = new ByteArrayOutputStream();
        SiteFiles.unpack(handle, name, content);
        return Files.exists(file) && Arrays.equals(content.toByteArray(), Files.readAllBytes(file));
    }

    private static Path freeName(Path file) {
        return freeName(file, KEPT);
    }

    private static Path freeName(Path file, String ending) {
        return IntStream.iterate(1, n -> n + 1)
                .mapToObj(n -> Path.of(file + ending + (n == 1 ? "" : "-" + n)))
                .filter(path -> !Files.exists(path))
                .findFirst()
                .orElseThrow();
    }
}
