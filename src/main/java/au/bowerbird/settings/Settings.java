package au.bowerbird.settings;

import au.bowerbird.change.Internal;
import au.bowerbird.merge.Workspace;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import au.bowerbird.validation.Validator;
import io.smallrye.config.ConfigValue;
import io.smallrye.config.PropertiesConfigSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;

/**
 * The value of each {@link Setting}: from a system property, else the environment, else application.properties in the
 * home folder, else its default. Needs no framework, so that short commands start quickly.
 */
public final class Settings {
    static final String HOME = "bowerbird.home";
    static final String FILE = "application.properties";
    private static final int SLIP_OF_THE_KEYS = 2;

    /** A value as written, where it was written, and the folder that a relative path in it starts from. */
    private record Given(String text, String place, Path base) {}

    private final Path home;
    private final Map<String, String> environment;
    private final Map<String, ConfigValue> file;

    private Settings(Path home, Map<String, String> environment) {
        this.home = home.toAbsolutePath().normalize();
        this.environment = environment;
        this.file = read(this.home.resolve(FILE));
    }

    /** The settings of this process. The launcher names the home folder. */
    public static Settings load() {
        return load(Path.of(System.getProperty(HOME, "")), System.getenv());
    }

    /** Loads the settings, but checks each one only when it is asked for. */
    @Internal
    public static Settings loadUnchecked() {
        return new Settings(Path.of(System.getProperty(HOME, "")), System.getenv());
    }

    /** Reads the settings of a Quarkus that was started without the launcher, in the working folder. */
    @Internal
    public static Settings from(Config config) {
        var given = new HashMap<String, String>();
        for (var setting : Setting.all()) {
            config.getOptionalValue(setting.name(), String.class)
                    .filter(value -> setting.name().startsWith("bowerbird.") && !value.equals(setting.fallback()))
                    .ifPresent(value -> given.put(setting.variable(), value));
        }
        return load(Path.of(System.getProperty(HOME, "")), given);
    }

    /** Throws {@link SetupException} for the first setting that is mistyped or has a bad value. */
    public static Settings load(Path home, Map<String, String> environment) {
        var settings = new Settings(home, environment);
        settings.refuseUnknownNames();
        Setting.all().forEach(settings::check);
        return settings;
    }

    /** The folder that holds the launcher. */
    public Path home() {
        return home;
    }

    /** Throws {@link SetupException} if the setting has neither a value nor a default. */
    public <T> T get(Setting<T> setting) {
        return find(setting)
                .orElseThrow(() -> new SetupException("%s is not set: set it in the environment, or set %s in %s."
                        .formatted(setting.variable(), setting.name(), home.resolve(FILE))));
    }

    public <T> Optional<T> find(Setting<T> setting) {
        return given(setting).map(given -> parse(setting, given));
    }

    @Internal
    public Path file() {
        return home.resolve(FILE);
    }

    /** As it comes in a release, application.properties sets only the resource types. */
    @Internal
    public boolean fileIsAsShipped() {
        return Set.of(Setting.RESOURCE_TYPES.name()).containsAll(file.keySet());
    }

    @Internal
    public Workspace.Options mergeOptions() {
        return new Workspace.Options(get(Setting.SEX_AT_BIRTH_OBSERVATION), get(Setting.RESOURCE_TYPES));
    }

    /**
     * Reads the mappings folder.
     *
     * @param defaultMeaning of PID-8, in place of the setting's
     */
    @Internal
    public Mappings mappings(@Nullable Pid8 defaultMeaning) {
        return Mappings.load(
                get(Setting.MAPPINGS_DIR),
                defaultMeaning == null ? find(Setting.PID8).orElse(null) : defaultMeaning,
                get(Setting.RESOURCE_TYPES));
    }

    /** Makes the validator. {@link Validator.Options} explains {@code recheckOneIn}. */
    @Internal
    public Validator validator(int recheckOneIn) {
        try {
            return Validator.load(new Validator.Options(
                    find(Setting.PACKAGES_DIR).orElse(null), get(Setting.FAST_PATH), recheckOneIn));
        } catch (IllegalArgumentException e) {
            throw new SetupException(String.valueOf(e.getMessage()), e);
        }
    }

    /** Every file and folder that a setting names, by that setting's name. */
    @Internal
    public Map<String, Path> paths() {
        var paths = new LinkedHashMap<String, Path>();
        for (var setting : Setting.all()) {
            find(setting)
                    .flatMap(value -> value instanceof Secret secret
                            ? secret.file()
                            : value instanceof Path path ? Optional.of(path) : Optional.<Path>empty())
                    .ifPresent(path -> paths.put(setting.name(), path));
        }
        return paths;
    }

    /** Whether it has more than its default. */
    boolean isChosen(Setting<?> setting) {
        return given(setting)
                .filter(given -> !given.place().equals(setting.name()))
                .isPresent();
    }

    public boolean anySet(Setting<?>... settings) {
        return Stream.of(settings).anyMatch(setting -> given(setting).isPresent());
    }

    private void check(Setting<?> setting) {
        given(setting).ifPresent(given -> parse(setting, given));
    }

    private Optional<Given> given(Setting<?> setting) {
        var here = Path.of("").toAbsolutePath();
        return nonBlank(Optional.ofNullable(System.getProperty(setting.name())))
                .map(text -> new Given(text, "-D" + setting.name(), here))
                .or(() -> nonBlank(Optional.ofNullable(environment.get(setting.variable())))
                        .map(text -> new Given(text, setting.variable(), here)))
                .or(() -> Optional.ofNullable(file.get(setting.name()))
                        .filter(line -> !line.getValue().isBlank())
                        .map(line -> new Given(line.getValue().strip(), place(line), home)))
                .or(() -> Optional.ofNullable(setting.fallback()).map(text -> new Given(text, setting.name(), home)));
    }

    private static Optional<String> nonBlank(Optional<String> text) {
        return text.filter(value -> !value.isBlank()).map(String::strip);
    }

    @SuppressWarnings("unchecked") // a Path stays a Path, and a Secret a Secret
    private static <T> T parse(Setting<T> setting, Given given) {
        try {
            T value = setting.parse(given.text());
            if (value instanceof Secret secret) {
                return (T) secret.relativeTo(given.base());
            }
            return value instanceof Path path ? (T) given.base().resolve(path).normalize() : value;
        } catch (IllegalArgumentException e) {
            throw new SetupException(given.place() + " " + e.getMessage() + ".");
        }
    }

    /** The environment holds other programs' variables too, so only a near miss counts as a mistake there. */
    private void refuseUnknownNames() {
        for (var line : file.values()) {
            var name = line.getName();
            var nearest = nearest(name, Setting::name);
            int distance = distance(name, nearest);
            boolean ours = name.startsWith("bowerbird.");
            if (distance > 0 && (ours || (distance <= SLIP_OF_THE_KEYS && nearest.startsWith("bowerbird.")))) {
                throw unknown(place(line), nearest);
            }
        }
        for (var name : environment.keySet()) {
            if (name.startsWith("BOWERBIRD_")) {
                var nearest = nearest(name, Setting::variable);
                int distance = distance(name, nearest);
                if (distance > 0 && distance <= SLIP_OF_THE_KEYS) {
                    throw unknown(name, nearest);
                }
            }
        }
    }

    private static SetupException unknown(String place, String nearest) {
        return new SetupException(place + " is not a setting: did you mean " + nearest + "?");
    }

    private static String nearest(String name, Function<Setting<?>, String> spelling) {
        return Setting.all().stream()
                .map(spelling)
                .min(Comparator.comparingInt(known -> distance(name, known)))
                .orElseThrow();
    }

    private static int distance(String one, String other) {
        return LevenshteinDistance.getDefaultInstance().apply(one, other);
    }

    private String place(ConfigValue line) {
        return home.resolve(FILE) + ":" + line.getLineNumber() + ": " + line.getName();
    }

    static Map<String, ConfigValue> read(Path file) {
        if (!Files.exists(file)) {
            return Map.of();
        }
        try {
            return PropertiesConfigSource.urlToConfigValueMap(file.toUri().toURL(), file.toString(), 0);
        } catch (IOException | UncheckedIOException | IllegalArgumentException e) {
            throw new SetupException(file + " cannot be read: " + e.getMessage(), e);
        }
    }
}
