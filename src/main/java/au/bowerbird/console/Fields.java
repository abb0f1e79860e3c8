package au.bowerbird.console;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A form's values, to show again, and why they were refused if they were. */
public record Fields(Map<String, List<String>> values, @Nullable String error) {
    public String value(String name) {
        return values.getOrDefault(name, List.of()).stream().findFirst().orElse("");
    }

    /** The same query, for a later page. */
    public String before(Long id) {
        return values.keySet().stream()
                        .filter(name -> !name.equals("before") && !value(name).isEmpty())
                        .map(name -> name + "=" + Formats.inUrl(value(name)) + "&")
                        .collect(Collectors.joining("", "?", "before="))
                + id;
    }
}
