package au.bowerbird.meaning;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.source.CodeTable;
import au.bowerbird.source.Source;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;

/**
 * The code tables through which one sex or gender field is read.
 *
 * @param names the first is where its source should say what a code means
 */
@Internal
public record SexTables(Source source, List<String> names) {
    public static final String ADMINISTRATIVE = "administrative-sex";
    public static final String ASSUMED = "1 is read as male and 2 as female, as in the national codes";
    public static final String CONFIRM = "Systems differ, so confirm or correct that under codes in the source's file.";

    /** Gives the tables for PID-8 or a plain sex column. */
    public static SexTables administrative(Source source) {
        Fact declared = SexField.factOf(source.pid8());
        return new SexTables(
                source, declared == null ? List.of(ADMINISTRATIVE) : List.of(ADMINISTRATIVE, declared.id()));
    }

    public static SexTables of(Fact fact, Source source) {
        return new SexTables(source, List.of(fact.id()));
    }

    /** True when a record's administrative sex is such a 1 or 2. */
    public static boolean assumesDigits(Changes changes, Source source) {
        return changes.patients().stream()
                .flatMap(patient ->
                        Stream.ofNullable(patient.person().administrativeSex().value()))
                .flatMap(sex -> sex.parts().stream())
                .anyMatch(part -> part.getValue() instanceof CodeableConcept sent
                        && (!sent.hasText() || sent.getText().length() == 1) // with words beside it, nothing is assumed
                        && sent.getCoding().stream()
                                .anyMatch(code ->
                                        code.hasCode() && administrative(source).assumes(code.getCode())));
    }

    public String first() {
        return names.get(0);
    }

    /** True for a 1 or a 2 that has a meaning which its source never confirmed. */
    public boolean assumes(String code) {
        return (code.equals("1") || code.equals("2"))
                && source.table(first()).find(code) != null
                && names.stream()
                        .map(source::table)
                        .noneMatch(table -> table.hasCodeSet() || table.findLocal(code) != null);
    }

    public boolean declaresAbsent(String code) {
        return names.stream().anyMatch(name -> {
            CodeTable.Term term = source.table(name).findLocal(code);
            return term != null && Terms.isAbsent(term);
        });
    }
}
