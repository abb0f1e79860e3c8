package au.bowerbird.meaning;

import au.bowerbird.change.AdministrativeSex;
import au.bowerbird.change.Answer;
import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Pid8;
import au.bowerbird.source.Source;
import java.util.List;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/** PID-8, NK1-15 or a plain sex column: always the administrative sex, and also whatever its source declares. */
public record SexField(Change<AdministrativeSex> administrativeSex, List<Statement> statements) {
    private static final String TABLE = SexTables.ADMINISTRATIVE;

    /**
     * Reads a value that is not a clearing.
     *
     * @param field its name in findings
     * @param sourceField its name in the FHIR
     */
    public static SexField read(Coded sent, Pid8 meaning, Codes codes, String field, String sourceField) {
        if (sent.isEmpty()) {
            return new SexField(Change.silent(), List.of());
        }
        Answers answers = new Answers(codes);
        Fact declared = factOf(meaning);
        Answer answer =
                declared == null ? null : answers.read(declared, asDeclared(sent, declared, codes.source()), field);
        List<Statement> statements = declared == null || answer == null
                ? List.of()
                : List.of(Statement.set(
                        declared, Statement.Channel.ADMINISTRATIVE, answer, detailsOf(declared, sourceField), field));

        CodeTable.Term term = new Terms(codes, TABLE).of(sent, field);
        // What a source says its code means as sex at birth or identity holds for the gender too.
        boolean redefined = declared != null
                && codes.source().table(declared.id()).findLocal(sent.codeOrText()) != null
                && codes.source().table(TABLE).findLocal(sent.codeOrText()) == null;
        if ((term == null || redefined) && answer != null && answer.concept().hasCoding()) {
            term = codes.source()
                    .table(TABLE)
                    .find(answer.concept().getCodingFirstRep().getCode());
        }
        if (term == null) {
            codes.findings().unmapped(field, TABLE, sent.codeOrText(), "the gender is unknown, and the code is kept");
        }
        AdministrativeGender gender = term == null || term.isAsSent()
                ? AdministrativeGender.UNKNOWN
                : AdministrativeGender.fromCode(term.code());
        List<Extension> parts = List.of(
                new Extension("value", answers.ownCode(sent)),
                new Extension(
                        "type",
                        meaning == Pid8.GENDER_IDENTITY
                                ? Elements.concept(Uris.LOINC, "LP61312-2", "Gender")
                                : Elements.concept(Uris.LOINC, "46098-0", "Sex")),
                new Extension("sourceField", new StringType(sourceField)));
        return new SexField(Change.set(new AdministrativeSex(gender, parts), field), statements);
    }

    public static SexField cleared(Pid8 meaning, String field) {
        Fact declared = factOf(meaning);
        return new SexField(
                Change.clear(field),
                declared == null
                        ? List.of()
                        : List.of(Statement.removal(
                                declared, Statement.Channel.ADMINISTRATIVE, Statement.Action.CLEAR, field)));
    }

    /** A source's own code for a sex holds for the declared fact too, in place of that table's usual meaning. */
    private static Coded asDeclared(Coded sent, Fact declared, Source source) {
        CodeTable.Term own = source.table(TABLE).findLocal(sent.codeOrText());
        CodeTable table = source.table(declared.id());
        if (own == null || table.findLocal(sent.codeOrText()) != null) {
            return sent;
        }
        CodeTable.Term usual = source.table(TABLE).findUsual(sent.codeOrText());
        boolean isMaleOrFemale = own.name().equals("male") || own.name().equals("female");
        // Where 1 is "other", it is not male either.
        return own.equals(usual) || (!isMaleOrFemale && table.find(sent.codeOrText()) == null) || own.isAsSent()
                ? sent
                : Coded.plain(own.name());
    }

    private static List<Extension> detailsOf(Fact fact, String sourceField) {
        return fact == Fact.SEX_AT_BIRTH
                ? List.of(new Extension("sourceField", new StringType(sourceField)))
                : List.of();
    }

    static @Nullable Fact factOf(Pid8 meaning) {
        return switch (meaning) {
            case RECORDED -> null;
            case SEX_AT_BIRTH -> Fact.SEX_AT_BIRTH;
            case GENDER_IDENTITY -> Fact.GENDER_IDENTITY;
        };
    }
}
