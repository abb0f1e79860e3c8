package au.bowerbird.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One case of src/test/resources/cases, whose README gives the format. */
record Case(String title, Map<String, String> settings, List<String> lines, List<Expectation> expectations) {
    static final String MRN = "700001";

    private static final Pattern EXPECTATION = Pattern.compile("\\? (?:\\[(.+?)] )?(\\S+) (=|~|!~) (.*)");

    record Expectation(String mrn, String fact, String operator, String wanted) {}

    static List<Case> readAll(Path file) throws IOException {
        List<Case> cases = new ArrayList<>();
        for (String line : Files.readString(file)
                .replace("{mrn}", MRN)
                .lines()
                .filter(text -> !text.isEmpty())
                .toList()) {
            if (line.startsWith("== ")) {
                cases.add(new Case(line.substring(3), new HashMap<>(), new ArrayList<>(), new ArrayList<>()));
            } else {
                cases.get(cases.size() - 1).add(line);
            }
        }
        return cases;
    }

    Converted convert(Path folder) throws IOException {
        Path mappings = folder.resolve("mappings");
        org.apache.commons.io.FileUtils.copyDirectory(Path.of("mappings").toFile(), mappings.toFile());
        if (settings.containsKey("source")) {
            Files.writeString(
                    mappings.resolve("sources/site.yaml"),
                    "{match: {application: CASES}, " + settings.get("source") + "}");
        }
        if (settings.containsKey("default")) {
            Files.writeString(mappings.resolve("sources/default.yaml"), "{" + settings.get("default") + "}");
        }
        String end = settings.containsKey("line-end")
                ? settings.get("line-end").replace("cr", "\r").replace("lf", "\n")
                : "\r";
        String text = String.join(end, lines).replace("{LF}", "\n").replace("{TAB}", "\t") + end;
        String encoding = settings.getOrDefault("encoding", "utf-8");
        byte[] bytes = encoding.equals("utf-8-sig")
                ? ("\uFEFF" + text).getBytes(UTF_8)
                : text.getBytes(Charset.forName(encoding.replace("latin-1", "latin1")));
        Pid8 meaning = settings.containsKey("pid8") ? Pid8.parse(settings.get("pid8")) : null;
        return Converted.of(Mappings.load(mappings, meaning), Files.write(folder.resolve("input"), bytes));
    }

    @Override
    public String toString() {
        return title;
    }

    private void add(String line) {
        Matcher expectation = EXPECTATION.matcher(line);
        if (expectation.matches()) {
            expectations.add(new Expectation(
                    requireNonNullElse(expectation.group(1), MRN),
                    expectation.group(2),
                    expectation.group(3),
                    expectation.group(4)));
        } else if (line.startsWith(": ")) {
            String[] setting = line.substring(2).split(" ", 2);
            settings.put(setting[0], setting[1]);
        } else if (line.startsWith("@")) {
            String[] header = (line.substring(1) + (line.contains(" ") ? "" : " CASES|CASEHOSP")).split(" ", 2);
            lines.add("MSH|^~\\&|" + header[1] + "|BB|BB|20260301090000+1100||" + header[0] + "|M" + lines.size()
                    + "|P|2.5");
        } else {
            assertThat(line).as("a malformed expectation in " + title).doesNotStartWith("? ");
            lines.add(line);
        }
    }
}
