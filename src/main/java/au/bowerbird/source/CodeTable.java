package au.bowerbird.source;

import au.bowerbird.change.Internal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Coding;
import org.jspecify.annotations.Nullable;

/** Senders' codes and words, and the value that each stands for. Case, spacing and punctuation do not count. */
public final class CodeTable {
    /** The value for a code that is right as it stands, and needs no warning. */
    public static final String AS_SENT = "as-sent";

    /**
     * One value of a table.
     *
     * @param name how mapping files refer to this value
     */
    public record Term(String name, String system, String code, String display, List<String> spellings) {
        public Coding coding() {
            return new Coding(system, code, display.isEmpty() ? null : display);
        }

        public boolean isAsSent() {
            return name.equals(AS_SENT);
        }
    }

    private final Map<String, Term> terms;
    private final Map<String, Term> bySent;
    private final Map<String, Term> local;
    private final Map<String, YamlNode> codeSets;
    private final boolean hasCodeSet;

    private CodeTable(
            Map<String, Term> terms,
            Map<String, Term> bySent,
            Map<String, Term> local,
            Map<String, YamlNode> codeSets,
            boolean hasCodeSet) {
        this.terms = terms;
        this.bySent = bySent;
        this.local = local;
        this.codeSets = codeSets;
        this.hasCodeSet = hasCodeSet;
    }

    static CodeTable read(YamlNode file) {
        file.allowing("system", "values", "codes", "code-sets");
        Map<String, Term> terms = new LinkedHashMap<>();
        Map<String, Term> bySent = new HashMap<>();
        file.get("values").entries().forEach((name, value) -> {
            value.allowing("system", "code", "display", "sent-as");
            YamlNode system = value.get("system").isPresent() ? value.get("system") : file.get("system");
            Term term = new Term(
                    name,
                    system.isPresent() ? system.uri() : "",
                    value.get("code").textOr(name),
                    value.get("display").textOr(""),
                    Stream.concat(
                                    Stream.of(name),
                                    value.get("sent-as").items().stream().map(YamlNode::text))
                            .toList());
            terms.put(name, term);
            Stream.of(name, term.code(), term.display())
                    .filter(own -> !own.isEmpty())
                    .forEach(own -> bySent.putIfAbsent(fold(own), term));
            for (YamlNode sent : value.get("sent-as").items()) {
                Term other = bySent.put(fold(sent.text()), term);
                if (other != null && !other.equals(term)) {
                    throw sent.error("'" + sent.text() + "' already stands for " + other.name());
                }
            }
        });
        CodeTable table =
                new CodeTable(terms, bySent, Map.of(), file.get("code-sets").entries(), false);
        bySent.putAll(table.with(file.get("codes")).local);
        table.codeSets.values().forEach(table::with);
        return table;
    }

    /** This table with a source's own lines, each {@code code: value}, on top. */
    CodeTable with(YamlNode lines) {
        Map<String, Term> added = new HashMap<>(local);
        List<String> choices =
                Stream.concat(terms.keySet().stream(), Stream.of(AS_SENT)).toList();
        lines.entries()
                .forEach((sent, value) -> added.put(
                        fold(sent),
                        terms.getOrDefault(value.oneOf(choices), new Term(AS_SENT, "", "", "", List.of()))));
        return new CodeTable(terms, bySent, added, codeSets, hasCodeSet);
    }

    CodeTable withCodeSet(String name) {
        YamlNode lines = codeSets.get(name);
        return lines == null ? this : new CodeTable(terms, bySent, with(lines).local, codeSets, true);
    }

    /** True when the source has named a national code set that this table knows. */
    @Internal
    public boolean hasCodeSet() {
        return hasCodeSet;
    }

    Set<String> codeSets() {
        return codeSets.keySet();
    }

    public @Nullable Term find(String sent) {
        String folded = fold(sent);
        return local.getOrDefault(folded, bySent.get(folded));
    }

    /** What the code means at a source that says nothing of it. */
    @Internal
    public @Nullable Term findUsual(String sent) {
        return bySent.get(fold(sent));
    }

    /** Finds a term by its exact spelling. Units need that, since MU/L is not mU/L. */
    public @Nullable Term findExact(String sent) {
        Term term = find(sent);
        return term != null && (term.spellings().contains(sent) || findLocal(sent) != null) ? term : null;
    }

    /** What the source itself declares for this code. */
    public @Nullable Term findLocal(String sent) {
        return local.isEmpty() ? null : local.get(fold(sent));
    }

    /** The names that may stand on the right of a line. */
    public List<String> valueNames() {
        return List.copyOf(terms.keySet());
    }

    private static String fold(String sent) {
        StringBuilder folded = new StringBuilder(sent.length());
        for (int i = 0; i < sent.length(); i++) {
            char c = sent.charAt(i);
            if (!Character.isWhitespace(c) && "-_,.'’()\u00a0".indexOf(c) < 0) {
                folded.append(Character.toLowerCase(c));
            }
        }
        // "-1" is not "1", and "-" is not "."
        return folded.isEmpty() || sent.startsWith("-") ? sent : folded.toString();
    }
}
