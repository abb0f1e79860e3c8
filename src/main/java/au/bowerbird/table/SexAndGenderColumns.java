package au.bowerbird.table;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.Answers;
import au.bowerbird.meaning.Coded;
import au.bowerbird.meaning.Codes;
import au.bowerbird.meaning.SexField;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Column;
import au.bowerbird.source.Pid8;
import au.bowerbird.source.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.StringType;

/** The sex and gender columns. In the FHIR a column goes by what it holds, so that a header's spelling changes nothing. */
record SexAndGenderColumns(RowValues row) {
    private static final String ADMINISTRATIVE = SexTables.ADMINISTRATIVE;
    private static final Map<Column, Fact> FACTS = Map.of(
            Column.SEX_AT_BIRTH, Fact.SEX_AT_BIRTH,
            Column.GENDER_IDENTITY, Fact.GENDER_IDENTITY,
            Column.PRONOUNS, Fact.PRONOUNS,
            Column.CLINICAL_SEX, Fact.CLINICAL_SEX);
    /** Where a form keeps the person's own words, beside a code. */
    private static final Map<Column, Column> WORDS =
            Map.of(Column.GENDER_IDENTITY, Column.GENDER_IDENTITY_TEXT, Column.PRONOUNS, Column.PRONOUNS_TEXT);

    /**
     * Finds the tables for a sex or gender column. There are none for any other column, or for one that is only
     * recorded with no meaning added.
     */
    static Optional<SexTables> tablesOf(Header header, int place, Source source) {
        return header.columnAt(place)
                .flatMap(column -> column == (header.has(Column.SEX) ? Column.SEX : Column.GENDER)
                        ? Optional.of(SexTables.administrative(source))
                        : Optional.ofNullable(FACTS.get(column)).map(fact -> SexTables.of(fact, source)));
    }

    /** The administrative sex, with every column's statements. */
    SexField read() {
        List<Statement> statements = new ArrayList<>();
        add(statements, Column.SEX_AT_BIRTH, Fact.SEX_AT_BIRTH, List.of());
        add(statements, Column.GENDER_IDENTITY, Fact.GENDER_IDENTITY, List.of());
        add(statements, Column.PRONOUNS, Fact.PRONOUNS, List.of());
        add(statements, Column.CLINICAL_SEX, Fact.CLINICAL_SEX, List.of());
        addRecorded(statements);
        boolean hasSex = row.header().has(Column.SEX);
        if (hasSex) {
            // Beside a sex column, "gender" may or may not be the gender identity, so it is only recorded.
            add(
                    statements,
                    Column.GENDER,
                    Fact.RECORDED,
                    List.of(new Extension("type", Elements.concept(Uris.LOINC, "LP61312-2", "Gender"))));
        }
        SexField sex = administrative(hasSex ? Column.SEX : Column.GENDER);
        statements.addAll(sex.statements());
        return new SexField(sex.administrativeSex(), statements);
    }

    /** Adds a recorded sex. As in a GSR, its type may say that it is the sex at birth. */
    private void addRecorded(List<Statement> statements) {
        Coded sent = Coded.plain(row.code(Column.RECORDED_TYPE, "recorded-type"));
        CodeTable.Term term = codes().term("recorded-type", sent);
        if (term != null && term.name().equals(Fact.SEX_AT_BIRTH.id())) {
            add(statements, Column.RECORDED_SEX_OR_GENDER, Fact.SEX_AT_BIRTH, List.of());
        } else {
            add(
                    statements,
                    Column.RECORDED_SEX_OR_GENDER,
                    Fact.RECORDED,
                    sent.isEmpty()
                            ? List.of()
                            : List.of(new Extension(
                                    "type", codes().mapped("recorded-type", sent, row.field(Column.RECORDED_TYPE)))));
        }
    }

    private SexField administrative(Column column) {
        Pid8 meaning = row.source().pid8();
        return row.clears(column)
                ? SexField.cleared(meaning, row.field(column))
                : SexField.read(
                        Coded.plain(row.code(column, ADMINISTRATIVE)),
                        meaning,
                        codes(),
                        row.field(column),
                        column.id());
    }

    private void add(List<Statement> statements, Column column, Fact fact, List<Extension> details) {
        String code = row.code(column, fact == Fact.RECORDED ? ADMINISTRATIVE : fact.id());
        Column beside = WORDS.get(column);
        String words = beside == null ? "" : row.optionalWords(beside);
        String field = row.field(beside != null && code.isEmpty() && !words.isEmpty() ? beside : column);
        CodeTable.Term term =
                fact == Fact.PRONOUNS ? row.source().table(fact.id()).find(code) : null;
        // A pronoun's code has no room for other words, and a person may use both.
        boolean areTwo = term != null
                && !term.system().equals(Uris.ABSENT_REASON)
                && !term.equals(row.source().table(fact.id()).find(words));
        List<Extension> all = new ArrayList<>(details);
        if (fact == Fact.RECORDED) {
            all.add(new Extension("sourceField", new StringType(column.id())));
        }
        int before = statements.size();
        for (Coded sent :
                areTwo ? List.of(Coded.plain(code), Coded.plain(words)) : List.of(new Coded(code, words, ""))) {
            Answer answer = new Answers(codes()).read(fact, sent, field);
            if (answer != null) {
                statements.add(Statement.set(fact, Statement.Channel.FIELD, answer, all, field));
            }
        }
        if (statements.size() == before && row.clears(column)) {
            statements.add(Statement.removal(fact, Statement.Channel.FIELD, Statement.Action.CLEAR, field));
        }
    }

    private Codes codes() {
        return new Codes(row.source(), row.findings());
    }
}
