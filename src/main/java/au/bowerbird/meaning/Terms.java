package au.bowerbird.meaning;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the term for a code and its text together, in one of the sex and gender tables. */
record Terms(Codes codes, String tableName) {
    private static final String SUBJECT =
            "(?:(?:patient|client|pt|gender|identity|sex|pronouns?|is|was|has|asked|but)\\W+)*";
    private static final Pattern DECLINED =
            Pattern.compile("(?i)" + SUBJECT + "(declin|refus|prefer(s|red)? not|cho?ose[sn]? not|rather not).*");
    private static final Pattern NO_ANSWER = Pattern.compile("(?i)" + SUBJECT
            + "(not (yet )?(asked|answered|provided|stated|recorded|known|specified|collected|available|applicable|given|disclosed|reported|obtained|supplied|documented|entered)\\b.*"
            + "|no (information|answer|response|data|value)\\b.*|(unable to|did not) .*|inadequately described|(\\w+ )?(unknown|unavailable)\\b.*"
            + "|unspecified|undisclosed|missing|masked|nil|null|n/a)");
    private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}-]+");

    static boolean isAbsent(CodeTable.Term term) {
        return term.system().equals(Uris.ABSENT_REASON) || term.name().equals("unknown");
    }

    /**
     * Finds the term for a value. There is none when the value is in the person's own words, or when a local code and
     * its text disagree.
     */
    CodeTable.@Nullable Term of(Coded sent, String field) {
        CodeTable.Term declared = table().findLocal(sent.codeOrText());
        if (declared != null) {
            return declared;
        }
        CodeTable.Term byCode = table().find(sent.code());
        CodeTable.Term byText = ofWords(sent.words());
        if (byCode == null) {
            return byText != null && codes.isStandard(sent) && !isAbsent(byText) ? null : byText;
        }
        if (isAbsent(byCode)) {
            // A null flavour's text may hold the real answer, or a better reason.
            return byText != null && byText.name().equals("unknown") ? byCode : byText;
        }
        if (byText == null ? fitsItsText(byCode, sent) : byText.equals(byCode)) {
            return byCode;
        }
        codes.findings()
                .irregular(
                        field,
                        "the code " + Findings.quote(sent.code()) + " and its text " + Findings.quote(sent.text())
                                + " disagree");
        return codes.isStandard(sent) ? byCode : null;
    }

    private CodeTable.@Nullable Term ofWords(String words) {
        CodeTable.Term term = table().find(words);
        if (term != null || words.length() < 3) {
            return term;
        }
        return DECLINED.matcher(words).matches()
                ? table().find("declined")
                : NO_ANSWER.matcher(words).matches() ? table().find("unknown") : null;
    }

    /** A letter or digit of the sender's own means what its text says, so 2^Transgender man is not a woman. */
    private boolean fitsItsText(CodeTable.Term byCode, Coded sent) {
        if (sent.code().length() > 2
                || sent.system().equalsIgnoreCase("HL70001")
                || byCode.name().equals("other")) {
            return true;
        }
        Set<CodeTable.Term> named = BETWEEN_WORDS
                .splitAsStream(sent.text())
                .filter(word -> word.length() > 2)
                .map(table()::find)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        return named.equals(Set.of(byCode));
    }

    private CodeTable table() {
        return codes.source().table(tableName);
    }
}
