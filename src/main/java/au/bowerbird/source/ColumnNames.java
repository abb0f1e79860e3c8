package au.bowerbird.source;

import au.bowerbird.change.Internal;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The headers that columns are known by: those in {@code columns.yaml}, with a source's own on top. */
public final class ColumnNames {
    /** When two headers name one column, the one with the higher rank is used. */
    public enum Rank {
        OTHERWISE,
        PLAIN,
        DECLARED
    }

    public record Match(Column column, Rank rank) {}

    private static final int LONGEST = 200;
    private static final Pattern NUMBER = Pattern.compile("\\d\\d?");
    private static final List<String> PREFIXES = List.of("", "patient", "pt", "pat", "client");
    private static final List<String> SUFFIXES = List.of("", "number", "no", "num", "nbr");
    /** Only hints about form are dropped: "Surname (next of kin)" is not the patient's. */
    private static final Pattern HINT = Pattern.compile(
            "(?i)[(\\[](?:[dmy]{1,4}(?:[-/. ]?[dmy]{1,4}){2}|[a-z](?:/[a-z])+|optional|required)[)\\]]");

    private final Map<String, Match> byHeader;
    /** The headers of columns that repeat, which may have a number anywhere in them. */
    private final Map<String, Match> numbered;

    private ColumnNames(Map<String, Match> byHeader, Map<String, Match> numbered) {
        this.byHeader = byHeader;
        this.numbered = numbered;
    }

    static ColumnNames read(YamlNode file) {
        ColumnNames names = new ColumnNames(new HashMap<>(), new HashMap<>());
        file.allowing(Arrays.stream(Column.values()).map(Column::id).toArray(String[]::new));
        for (Column column : Column.values()) {
            YamlNode entry = file.get(column.id()).allowing("headers", "otherwise");
            entry.get("headers").items().forEach(header -> names.add(header, new Match(column, Rank.PLAIN)));
            entry.get("otherwise").items().forEach(header -> names.add(header, new Match(column, Rank.OTHERWISE)));
        }
        return names;
    }

    /** Adds a source's own lines, each of the form {@code header: column}. They win over these names. */
    ColumnNames with(YamlNode lines) {
        Map<String, Match> all = new HashMap<>(byHeader);
        lines.entries().forEach((header, column) -> {
            if (!column.isPresent() || fold(header).isEmpty()) {
                throw column.error("expected a header and what it holds, like 'Hosp No: record-number'");
            }
            all.put(fold(header), new Match(column.constantOr(Column.IGNORE), Rank.DECLARED));
        });
        return new ColumnNames(all, numbered);
    }

    public @Nullable Match find(String header) {
        if (header.length() > LONGEST) {
            return null;
        }
        String folded = fold(header);
        Match exact = byHeader.get(folded);
        if (exact != null) {
            return exact;
        }
        String plain = header.indexOf('(') < 0 && header.indexOf('[') < 0
                ? folded
                : fold(HINT.matcher(header).replaceAll(""));
        Match single = within(plain, byHeader);
        return single != null ? single : within(NUMBER.matcher(plain).replaceFirst(""), numbered);
    }

    @Internal
    public boolean isDeclared(String header) {
        Match match = byHeader.get(fold(header));
        return match != null && match.rank() == Rank.DECLARED;
    }

    private static @Nullable Match within(String header, Map<String, Match> names) {
        for (String prefix : PREFIXES) {
            for (String suffix : SUFFIXES) {
                if (header.length() > prefix.length() + suffix.length()
                        && header.startsWith(prefix)
                        && header.endsWith(suffix)) {
                    Match match = names.get(header.substring(prefix.length(), header.length() - suffix.length()));
                    if (match != null && match.rank() != Rank.DECLARED) {
                        return match;
                    }
                }
            }
        }
        return null;
    }

    private void add(YamlNode header, Match match) {
        Match other = (match.column().repeats() ? numbered : byHeader).put(fold(header.text()), match);
        if (other != null && other.column() != match.column()) {
            throw header.error("'" + header.text() + "' already stands for "
                    + other.column().id());
        }
    }

    private static String fold(String header) {
        String lower = Normalizer.normalize(header, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        StringBuilder folded = new StringBuilder(lower.length());
        for (int i = 0; i < lower.length(); i++) {
            if (Character.isLetterOrDigit(lower.charAt(i))) {
                folded.append(lower.charAt(i));
            }
        }
        return folded.toString();
    }
}
