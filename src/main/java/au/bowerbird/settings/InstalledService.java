package au.bowerbird.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringTokenizer;
import org.apache.commons.text.matcher.StringMatcherFactory;

/** Finds the settings that the service runs with, for a command whose shell lacks the service's environment. */
@Internal
public final class InstalledService {
    private static final String UNIT_FOLDERS = "/etc/systemd/system:/run/systemd/system:/usr/lib/systemd/system";
    private static final Pattern UNIT_LINE = Pattern.compile("(?m)^\\s*(\\w+)\\s*=\\s*(.*?)\\s*$");
    private static final String ADVICE =
            ": set BOWERBIRD_DATA_DIR to the service's data folder, or run this as its account or root.";

    private InstalledService() {}

    /** This shell's own settings win. Throws {@link SetupException} if there is a service whose folder cannot be told. */
    public static Settings settings() {
        var own = Settings.load();
        if (System.getenv(Setting.DATA_DIR.variable()) != null || System.getProperty(Setting.DATA_DIR.name()) != null) {
            return own;
        }
        try {
            var found = running(own.home());
            var candidates = (found.isEmpty() ? units(own.home()) : found)
                    .stream()
                            .map(environment -> {
                                environment.putAll(System.getenv());
                                return Settings.load(own.home(), environment);
                            })
                            .toList();
            if (candidates.stream()
                            .map(settings -> settings.get(Setting.DATA_DIR))
                            .distinct()
                            .count()
                    > 1) {
                throw new SetupException("several services use " + own.home()
                        + ", each with its own data folder: set BOWERBIRD_DATA_DIR to the one that you mean.");
            }
            return candidates.isEmpty() ? own : candidates.get(0);
        } catch (IOException e) {
            if (own.isChosen(Setting.DATA_DIR)) {
                return own;
            }
            throw new SetupException("the service's settings cannot be read from " + e.getMessage() + ADVICE, e);
        }
    }

    /** The environment of each {@code serve} that was started from this folder. Only Linux shows it. */
    private static List<Map<String, String>> running(Path home) throws IOException {
        var found = new ArrayList<Map<String, String>>();
        for (var process : ProcessHandle.allProcesses().toList()) {
            var folder = Path.of("/proc", Long.toString(process.pid()));
            var arguments = argumentsOf(folder);
            if (arguments.contains("serve")
                    && arguments.stream()
                            .anyMatch(argument -> argument.startsWith("-D" + Settings.HOME + "=")
                                    && isSame(StringUtils.substringAfter(argument, "="), home))) {
                var environment = variables(strings(folder.resolve("environ")));
                var workingFolder = Files.readSymbolicLink(folder.resolve("cwd"));
                for (var setting : Setting.all()) {
                    arguments.stream()
                            .filter(argument -> argument.startsWith("-D" + setting.name() + "="))
                            .forEach(argument ->
                                    environment.put(setting.variable(), StringUtils.substringAfter(argument, "=")));
                    environment.computeIfPresent(
                            setting.variable(),
                            (name, text) -> !text.isBlank() && setting.parse(text.strip()) instanceof Path path
                                    ? workingFolder.resolve(path).toString()
                                    : text);
                }
                found.add(environment);
            }
        }
        return found;
    }

    private static List<String> argumentsOf(Path process) {
        try {
            return strings(process.resolve("cmdline"));
        } catch (IOException ended) {
            return List.of();
        }
    }

    /** The environment of each systemd unit that starts this folder's launcher. */
    private static List<Map<String, String>> units(Path home) throws IOException {
        var found = new ArrayList<Map<String, String>>();
        var folders = Splitter.on(':')
                .omitEmptyStrings()
                .splitToStream(requireNonNullElse(System.getenv("SYSTEMD_UNIT_PATH"), UNIT_FOLDERS))
                .map(Path::of)
                .toList();
        for (var unit : filesIn(folders, "bowerbird*.service")) {
            var text = new StringBuilder(Files.readString(unit));
            for (var dropIn : filesIn(
                    folders.stream()
                            .map(folder -> folder.resolve(unit.getFileName() + ".d"))
                            .toList(),
                    "*.conf")) {
                text.append('\n').append(Files.readString(dropIn));
            }
            var assignments = new ArrayList<String>();
            var fromFiles = new ArrayList<String>();
            boolean isOurs = false;
            for (var line : UNIT_LINE
                    .matcher(text.toString().replace("\\\n", " "))
                    .results()
                    .toList()) {
                switch (line.group(1)) {
                    case "ExecStart" -> isOurs =
                            words(line.group(2)).stream().anyMatch(word -> isSame(word, home.resolve("bowerbird")));
                    case "Environment" -> assignments.addAll(words(line.group(2)));
                    case "EnvironmentFile" -> fromFiles.addAll(assignmentsIn(line.group(2)));
                    default -> {}
                }
            }
            if (isOurs) {
                assignments.addAll(fromFiles);
                found.add(variables(assignments));
            }
        }
        return found;
    }

    /** A leading dash means that the file may be missing. */
    private static List<String> assignmentsIn(String name) throws IOException {
        var file = Path.of(name.replaceFirst("^-", ""));
        return name.isEmpty() || (name.startsWith("-") && Files.notExists(file))
                ? List.of()
                : UNIT_LINE
                        .matcher(Files.readString(file))
                        .results()
                        .map(line -> line.group(1) + "=" + line.group(2).replaceFirst("^([\"'])(.*)\\1$", "$2"))
                        .toList();
    }

    /** Gives the files in order of name. Of two with one name, it gives the one in the earlier folder. */
    private static Collection<Path> filesIn(List<Path> folders, String glob) throws IOException {
        var files = new TreeMap<String, Path>();
        for (var folder : folders.stream().filter(Files::isDirectory).toList()) {
            try (DirectoryStream<Path> paths = Files.newDirectoryStream(folder, glob)) {
                paths.forEach(path -> files.putIfAbsent(path.getFileName().toString(), path));
            }
        }
        return files.values();
    }

    private static Map<String, String> variables(List<String> assignments) {
        var variables = new HashMap<String, String>();
        assignments.forEach(assignment -> variables.put(
                StringUtils.substringBefore(assignment, "="), StringUtils.substringAfter(assignment, "=")));
        variables
                .keySet()
                .retainAll(Setting.all().stream().map(Setting::variable).toList());
        return variables;
    }

    private static List<String> words(String line) {
        return new StringTokenizer(line)
                .setQuoteMatcher(StringMatcherFactory.INSTANCE.quoteMatcher())
                .getTokenList();
    }

    private static List<String> strings(Path file) throws IOException {
        return Splitter.on('\0').splitToList(new String(Files.readAllBytes(file), UTF_8));
    }

    private static boolean isSame(String path, Path other) {
        try {
            return Files.isSameFile(Path.of(path), other);
        } catch (IOException missing) {
            return false;
        }
    }
}
