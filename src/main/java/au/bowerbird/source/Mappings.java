package au.bowerbird.source;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All source files and code tables, checked and unchanging. */
public final class Mappings {
    /** The source of files with no other, and the settings of senders with no file. */
    public static final String DEFAULT = "default";

    /** The source of operators' decisions, which nothing else may be named. */
    @Internal
    public static final String OPERATOR = "operator";

    private static final List<String> NEEDED_TABLES = List.of(
            "administrative-sex",
            "sex-at-birth",
            "gender-identity",
            "pronouns",
            "clinical-sex",
            "recorded-type",
            "source-document",
            "jurisdiction",
            "name-use",
            "state",
            "indigenous-status",
            "relationship",
            "patient-class",
            "interpretation",
            "unit",
            "diagnostic-service");

    private final Map<String, Source> sources = new TreeMap<>();
    private final Map<SenderMatch, Source> matches = new HashMap<>();

    private Mappings() {}

    /**
     * Reads and checks the whole folder.
     *
     * @param defaultMeaning PID-8's meaning for every source that declares none; absent when nobody chose one
     * @throws MappingException for the first fault in any file
     */
    public static Mappings load(Path folder, @Nullable Pid8 defaultMeaning) {
        return load(folder, defaultMeaning, Set.of());
    }

    /** Loads the mappings for a site that has opted in to these resource types. */
    @Internal
    public static Mappings load(Path folder, @Nullable Pid8 defaultMeaning, Set<String> addedTypes) {
        Map<String, CodeTable> tables = new TreeMap<>();
        filesIn(folder.resolve("codes")).forEach((name, yaml) -> tables.put(name, CodeTable.read(yaml)));
        for (String needed : NEEDED_TABLES) {
            if (!tables.containsKey(needed)) {
                throw new MappingException(
                        folder.resolve("codes/" + needed + ".yaml"), 1, "this code table is missing");
            }
        }
        // An upgraded site has no file for it.
        tables.computeIfAbsent("language", unused -> CodeTable.read(new YamlNode(folder, 1, null)));
        List<String> types = Stream.concat(
                        SourceFile.RESOURCE_TYPES.stream(), addedTypes.stream().sorted())
                .toList();
        Map<String, YamlNode> yamls = filesIn(folder.resolve("sources"));
        yamls.putIfAbsent(DEFAULT, new YamlNode(folder, 1, null));
        List<SourceFile> files = yamls.entrySet().stream()
                .map(file -> new SourceFile(file.getKey(), file.getValue()))
                .toList();

        ColumnNames columns = ColumnNames.read(YamlNode.read(folder.resolve("columns.yaml")));
        Mappings mappings = new Mappings();
        Map<String, String> sharedSystems = agreedSystems(files);
        files.forEach(file -> mappings.add(file, file.read(tables, columns, sharedSystems, defaultMeaning, types)));
        return mappings;
    }

    /** The source that claims this MSH-3 and MSH-4, or else one of its own with the default settings. */
    public Source forSender(String application, String facility) {
        return matches.entrySet().stream()
                .filter(match -> match.getKey().matches(application, facility))
                .max(Comparator.comparingInt(match -> match.getKey().precision()))
                .map(Map.Entry::getValue)
                .orElseGet(() -> named(senderName(application, facility)));
    }

    /** The source of that name; with no file, it has the default settings. */
    public Source named(String name) {
        Source source = sources.get(name);
        return source != null ? source : requireNonNull(sources.get(DEFAULT)).named(name);
    }

    /** The source that now claims the records that were journalled under this name. */
    @Internal
    public Source current(String journalled) {
        int at = journalled.indexOf('@');
        return at < 0 ? named(journalled) : forSender(journalled.substring(0, at), journalled.substring(at + 1));
    }

    public boolean hasFileFor(String name) {
        return sources.containsKey(name);
    }

    /** The sources that have a file, and the default. */
    public List<Source> sources() {
        return List.copyOf(sources.values());
    }

    /** The name of a sender that no file describes. */
    public static String senderName(String application, String facility) {
        return application + "@" + facility;
    }

    private void add(SourceFile file, Source source) {
        sources.put(source.name(), source);
        for (SenderMatch match : file.matches()) {
            Source other = matches.put(match, source);
            if (other != null) {
                throw file.yaml().get("match").error("the source " + other.name() + " matches the same sender");
            }
        }
    }

    /** An authority that two files give different systems is two authorities, so neither is shared. */
    private static Map<String, String> agreedSystems(List<SourceFile> files) {
        Map<String, String> systems = new HashMap<>();
        files.forEach(file -> file.identifierSystems()
                .forEach((authority, system) -> systems.merge(authority, system, (a, b) -> a.equals(b) ? a : "")));
        systems.values().removeIf(String::isEmpty);
        return systems;
    }

    private static Map<String, YamlNode> filesIn(Path folder) {
        Map<String, YamlNode> files = new TreeMap<>();
        if (!Files.isDirectory(folder)) {
            return files;
        }
        try (Stream<Path> paths = Files.list(folder)) {
            for (Path path : paths.sorted().toList()) {
                String name = path.getFileName().toString();
                if (name.matches("(?i)[^.].*\\.ya?ml")
                        && files.put(name.replaceFirst("(?i)\\.ya?ml$", ""), YamlNode.read(path)) != null) {
                    throw new MappingException(path, 1, "both a .yaml and a .yml file have this name");
                }
            }
        } catch (IOException e) {
            throw new MappingException(folder, 1, "cannot be listed: " + e.getMessage());
        }
        return files;
    }
}
