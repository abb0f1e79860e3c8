package au.bowerbird.meaning;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import java.util.Set;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.jspecify.annotations.Nullable;

/** Reads answers about sex and gender: never guessing, and keeping what the person said. */
public record Answers(Codes codes) {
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
        CodeTable.Term term = new Terms(codes, fact.id()).of(sent, field);
        if (term != null && !term.isAsSent()) {
            // Words that say more than the term, such as "trans woman", are the person's own.
            boolean saysMore = fact == Fact.GENDER_IDENTITY
                    && !Terms.isAbsent(term)
                    && codes.source().table(fact.id()).find(sent.text()) == null;
            return new Answer(new CodeableConcept(term.coding()).setText(saysMore ? sent.text() : ""));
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

    private boolean isNullFlavour(String table, Coded sent) {
        CodeTable.Term term = codes.source().table(table).find(sent.code());
        return (term != null && Terms.isAbsent(term))
                || sent.code().equalsIgnoreCase("OTH")
                || sent.code().equals("LA46-8");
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
