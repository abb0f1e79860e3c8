package au.bowerbird.meaning;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import java.util.Set;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/** Reads answers about sex and gender: never guessing, and keeping what the person said. */
public record Answers(Codes codes) {
    private static final Pattern NO_ANSWER = Pattern.compile(
            "(?i)\\b(unknown|not|no|none|nil|n/a|null|unable|unavailable|unspecified|undisclosed|missing|masked|declined?|refused?)\\b");
    private static final Set<String> TABLE_0001 = Set.of("F", "M", "O", "U", "A", "N", "X");
    private static final Set<String> SAME_EVERYWHERE = Set.of("F", "M", "O", "U");

    /** The answer; nothing when the value is empty, or cannot be a sex parameter for clinical use. */
    public @Nullable Answer read(Fact fact, Coded sent, String field) {
        if (sent.isEmpty()) {
            return null;
        }
        if (fact == Fact.RECORDED) {
            return new Answer(ownCode(sent));
        }
        CodeTable.Term term = termFor(fact.id(), sent, field);
        if (term != null && !term.isAsSent()) {
            return new Answer(new CodeableConcept(term.coding()));
        }
        if (fact == Fact.CLINICAL_SEX) {
            codes.findings().unmapped(field, fact.id(), sent.codeOrText(), "left out, as FHIR allows no other value");
            return null;
        }
        boolean nullFlavour = isNullFlavour(fact.id(), sent);
        Coded kept = nullFlavour ? Coded.plain(sent.words()) : sent;
        if (fact == Fact.SEX_AT_BIRTH) {
            if (term == null) {
                codes.findings().unmapped(field, fact.id(), kept.codeOrText(), "kept as text");
            }
            return new Answer(new CodeableConcept().setText(sent.words()));
        }
        if (term == null && !isOwnWords(kept)) {
            codes.findings().unmapped(field, fact.id(), kept.codeOrText(), "kept as sent");
        }
        return new Answer(codes.asSent(kept));
    }

    /** A recorded value in the sender's own code, with no meaning added to it. */
    public CodeableConcept ownCode(Coded sent) {
        boolean labelled = sent.system().equalsIgnoreCase("HL70001") && TABLE_0001.contains(sent.code());
        if (labelled || (sent.system().isEmpty() && SAME_EVERYWHERE.contains(sent.code()))) {
            return Elements.concept(Uris.HL7_CODES + "v2-0001", sent.code(), null)
                    .setText(sent.text());
        }
        return codes.keepingCode(sent);
    }

    /** The term for a code and its text together. When they disagree, only a standard code is believed. */
    CodeTable.@Nullable Term termFor(String tableName, Coded sent, String field) {
        CodeTable table = codes.source().table(tableName);
        CodeTable.Term declared = table.findLocal(sent.codeOrText());
        CodeTable.Term byCode = table.find(sent.code());
        if (declared != null || sent.text().isEmpty()) {
            return declared != null ? declared : byCode;
        }
        CodeTable.Term byText = table.find(sent.text());
        if (byCode == null) {
            return codes.isStandard(sent) ? null : byText;
        }
        if (isAbsent(byCode)) {
            if (byText != null) {
                return byText.name().equals("unknown") ? byCode : byText;
            }
            return NO_ANSWER.matcher(sent.text()).find() ? byCode : null;
        }
        if (byText == null || byText.equals(byCode)) {
            return byCode;
        }
        codes.findings()
                .irregular(
                        field,
                        "the code " + Findings.quote(sent.code()) + " and its text " + Findings.quote(sent.text())
                                + " disagree");
        return codes.isStandard(sent) ? byCode : null;
    }

    private boolean isNullFlavour(String table, Coded sent) {
        CodeTable.Term term = codes.source().table(table).find(sent.code());
        return (term != null && isAbsent(term))
                || sent.code().equalsIgnoreCase("OTH")
                || sent.code().equals("LA46-8");
    }

    private static boolean isAbsent(CodeTable.Term term) {
        return term.system().equals(Uris.ABSENT_REASON) || term.name().equals("unknown");
    }

    /** Words, which need no table, and not a code that someone forgot to map. */
    private static boolean isOwnWords(Coded sent) {
        String words = sent.codeOrText();
        return sent.system().isEmpty()
                && (sent.code().isEmpty() || sent.text().isEmpty())
                && words.length() > 3
                && words.chars().noneMatch(Character::isDigit);
    }
}
