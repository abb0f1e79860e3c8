package au.bowerbird.inspection;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A source file to start from. Only what the file proves is set. The rest is asked, in a line that needs only its # removed. */
final class SourceFileDraft {
    private static final int MOST_LINES_UNDER_A_KEY = 100;

    private final Map<String, SourceFileDraft> sections = new LinkedHashMap<>();
    private final Map<String, List<String>> lines = new LinkedHashMap<>();

    static String quoted(String text) {
        return text.matches("[A-Za-z0-9]([\\w .-]*\\w)?")
                ? text
                : "'" + Report.printable(text).replace("'", "''") + "'";
    }

    SourceFileDraft under(String key) {
        return sections.computeIfAbsent(key, unused -> new SourceFileDraft());
    }

    void set(String key, String value, String why) {
        add(key, why, quoted(key) + ": " + value);
    }

    /** @param question may be empty */
    void ask(String key, String example, String question) {
        add(key, question, "# " + quoted(key) + ": " + example);
    }

    String text() {
        StringBuilder text = new StringBuilder();
        lines.values().forEach(own -> own.forEach(line -> text.append(line).append('\n')));
        sections.forEach((key, section) -> {
            String inner = section.text();
            text.append(inner.isEmpty() ? "" : key + ":\n" + inner.indent(2));
        });
        return text.toString();
    }

    private void add(String key, String comment, String line) {
        if (lines.size() < MOST_LINES_UNDER_A_KEY && key.chars().anyMatch(Character::isLetterOrDigit)) {
            lines.putIfAbsent(
                    key, comment.isEmpty() ? List.of(line) : List.of("## " + Report.printable(comment), line));
        }
    }
}
