package au.bowerbird.console;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A form's values, to show again, and why they were refused if they were. */
public record Fields(Map<String, List<String>> values, @Nullable String error) {
    public String value(String name) {
        return values.getOrDefault(name, List.of()).stream().findFirst().orElse("");
    }

    /** Returns the same query for a later page. */
    public String before(Long id) {
        return query() + (value("limit").isEmpty() ? "" : "limit=" + Formats.inUrl(value("limit")) + "&") + "before="
                + id;
    }

    /** Returns the same query from its first page, ready for one more parameter. */
    @Internal
    public String query() {
        return values.keySet().stream()
                .filter(name -> !name.equals("before")
                        && !name.equals("limit")
                        && !value(name).isEmpty())
                .map(name -> Formats.inUrl(name) + "=" + Formats.inUrl(value(name)) + "&")
                .collect(Collectors.joining("", "?", ""));
    }

    /** Builds the fields from names and values in turn. */
    static Map<String, List<String>> of(@Nullable String... namesAndValues) {
        var values = new LinkedHashMap<String, List<String>>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            values.put(requireNonNull(namesAndValues[i]), List.of(requireNonNullElse(namesAndValues[i + 1], "")));
        }
        return values;
    }
}
