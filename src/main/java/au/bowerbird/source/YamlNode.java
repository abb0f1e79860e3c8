package au.bowerbird.source;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** A place in a mapping file. Every scalar is text, so {@code N} and {@code 01} stay as typed. */
record YamlNode(Path file, int line, @Nullable Node node) {
    static YamlNode read(Path file) {
        try {
            return new YamlNode(file, 1, new Yaml().compose(new StringReader(YamlText.of(file))));
        } catch (MarkedYAMLException e) {
            throw new MappingException(file, e.getProblemMark().getLine() + 1, "this is not YAML: " + e.getProblem());
        } catch (IOException | YAMLException e) {
            throw new MappingException(file, 1, "cannot be read as text: " + e.getMessage());
        }
    }

    MappingException error(String cause) {
        return new MappingException(file, line, cause);
    }

    boolean isPresent() {
        return node != null
                && !(node instanceof ScalarNode scalar && scalar.getValue().isEmpty());
    }

    /** The entries of a mapping, in the file's order. */
    Map<String, YamlNode> entries() {
        Map<String, YamlNode> entries = new LinkedHashMap<>();
        if (node instanceof MappingNode mapping) {
            for (NodeTuple tuple : mapping.getValue()) {
                YamlNode key = at(tuple.getKeyNode());
                if (entries.put(key.text(), new YamlNode(file, key.line, tuple.getValueNode())) != null) {
                    throw key.error("'" + key.text() + "' is given twice");
                }
            }
        } else if (isPresent()) {
            throw error("expected lines of the form 'name: value'");
        }
        return entries;
    }

    /** Refuses any other key, since a mistyped one would be silently ignored. */
    YamlNode allowing(String... keys) {
        entries().forEach((key, value) -> {
            if (!List.of(keys).contains(key)) {
                throw value.error("unknown key '" + key + "'; use one of " + String.join(", ", keys));
            }
        });
        return this;
    }

    YamlNode get(String key) {
        return entries().getOrDefault(key, new YamlNode(file, line, null));
    }

    /** The items of a list. A single value is a list of one. */
    List<YamlNode> items() {
        if (node instanceof SequenceNode sequence) {
            return sequence.getValue().stream().map(this::at).toList();
        }
        return isPresent() ? List.of(this) : List.of();
    }

    String text() {
        if (node instanceof ScalarNode scalar && !scalar.getValue().isBlank()) {
            return scalar.getValue().strip();
        }
        throw error("expected a single value");
    }

    String textOr(String fallback) {
        return isPresent() ? text() : fallback;
    }

    /** Reads one of the choices. It may be in any letter case, and may have a space or an underscore for a hyphen. */
    String oneOf(Collection<String> choices) {
        return choices.contains(text())
                ? text()
                : choices.stream()
                        .filter(text().replaceAll("[ _]", "-")::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> error("'" + text() + "' is not one of " + String.join(", ", choices)));
    }

    /** The constant that is written in lower case with hyphens. */
    <E extends Enum<E>> E constantOr(E fallback) {
        Map<String, E> byName = new LinkedHashMap<>();
        for (E constant : fallback.getDeclaringClass().getEnumConstants()) {
            byName.put(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'), constant);
        }
        return isPresent() ? byName.getOrDefault(oneOf(byName.keySet()), fallback) : fallback;
    }

    boolean flag() {
        return List.of("true", "yes", "on").contains(oneOf(List.of("true", "false", "yes", "no", "on", "off")));
    }

    String matching(String pattern, String expected) {
        if (!text().matches(pattern)) {
            throw error("'" + text() + "' is not " + expected);
        }
        return text();
    }

    String uri() {
        return matching("(https?://|urn:)[^\\s|]+", "a URI that starts with http://, https:// or urn:");
    }

    <T> Map<String, T> map(Function<YamlNode, T> read) {
        Map<String, T> values = new LinkedHashMap<>();
        entries().forEach((key, value) -> values.put(key, read.apply(value)));
        return values;
    }

    private YamlNode at(Node child) {
        return new YamlNode(file, child.getStartMark().getLine() + 1, child);
    }
}
