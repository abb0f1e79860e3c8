package au.bowerbird.convert;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.source.Mappings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.thisptr.jackson.jq.BuiltinFunctionLoader;
import net.thisptr.jackson.jq.JsonQuery;
import net.thisptr.jackson.jq.Scope;
import net.thisptr.jackson.jq.Versions;
import org.apache.commons.io.file.PathUtils;

/** One story of src/test/resources/cases, whose README gives the format. */
public record Story(String name, List<String> settings, List<String> lines, List<String> checks) {
    private static final Path FOLDER = Path.of("src/test/resources/cases");
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Scope JQ = Scope.newEmptyScope();

    static {
        BuiltinFunctionLoader.getInstance().loadFunctions(Versions.JQ_1_6, JQ);
    }

    /** All the stories, each rewritten with the help of its place among them. */
    public static List<Story> readAll(BiFunction<Integer, String, String> rewrite) throws IOException {
        List<Story> stories = new ArrayList<>();
        try (Stream<Path> files = Files.list(FOLDER)) {
            for (Path file : files.filter(path -> path.toString().endsWith(".stories"))
                    .sorted()
                    .toList()) {
                Stream.of(Files.readString(file).split("(?m)^== "))
                        .skip(1)
                        .forEach(text -> stories.add(read(rewrite.apply(stories.size(), text))));
            }
        }
        return stories;
    }

    private static Story read(String text) {
        Function<String, List<String>> marked = mark -> text.lines()
                .filter(line -> line.startsWith(mark))
                .map(line -> line.substring(2))
                .toList();
        return new Story(
                text.substring(0, text.indexOf(':')),
                marked.apply(": "),
                text.lines().skip(1).filter(line -> !line.matches("|[:?] .*")).toList(),
                marked.apply("? "));
    }

    public boolean isTable() {
        return !lines.get(0).startsWith("MSH");
    }

    /** Each message, or each row under its header. */
    public List<String> records() {
        return isTable()
                ? lines.stream()
                        .skip(1)
                        .map(row -> lines.get(0) + "\n" + row + "\n")
                        .toList()
                : List.of((String.join("\r", lines) + "\r").split("(?<=\r)(?=MSH)"));
    }

    /** The lines of its source file. */
    public String source() {
        return settings.stream()
                .filter(setting -> setting.startsWith("source "))
                .map(setting -> setting.substring("source ".length()) + "\n")
                .collect(Collectors.joining());
    }

    /** As the source of this name. */
    public Converted convert(Path folder, String source) throws IOException {
        PathUtils.copyDirectory(Path.of("mappings"), folder);
        if (!source().isEmpty()) {
            Files.writeString(folder.resolve("sources/" + source + ".yaml"), source());
        }
        return Converted.of(
                Mappings.load(folder, null, Converted.ADDED_TYPES),
                Files.write(folder.resolve("input"), lines),
                source);
    }

    public void check(Converted converted) throws IOException {
        assertThat(checks).isNotEmpty();
        if (!settings.contains("may-refuse")) {
            assertThat(converted.refusals()).as(name).isEmpty();
        }
        String findings = Stream.concat(converted.warnings().stream(), converted.refusals().stream())
                .map(line -> "input:" + line + "\n")
                .collect(Collectors.joining());
        JsonNode resources = JSON.readTree(converted.json().toString());
        for (String check : checks) {
            if (check.startsWith("stderr ~ ")) {
                assertThat(findings).as(name).containsPattern(check.substring("stderr ~ ".length()));
            } else {
                List<JsonNode> results = new ArrayList<>();
                JsonQuery.compile(
                                "def IN(s): . as $x | any(s; . == $x);" + Files.readString(FOLDER.resolve("words.jq"))
                                        + "(" + check + ")",
                                Versions.JQ_1_6)
                        .apply(Scope.newChildScope(JQ), resources, results::add);
                assertThat(results)
                        .as("%s: %s%n%s%s", name, check, findings, String.join("\n", converted.json()))
                        .map(JsonNode::toString)
                        .containsExactly("true");
            }
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
