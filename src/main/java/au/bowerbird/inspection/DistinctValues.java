package au.bowerbird.inspection;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.AdministrativeSex;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Statement;
import au.bowerbird.meaning.SexField;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;

/** The distinct values of one sex or gender field, each with what it would mean. */
final class DistinctValues {
    private static final int MOST = 40;

    private final Map<String, String> meanings = new LinkedHashMap<>();
    private final Map<String, Long> counts = new HashMap<>();
    private long others;

    /** What these fields say, like "gender male; sex-at-birth Male (248153007)". */
    static String meaningOf(SexField sex, Predicate<String> fields) {
        List<String> facts = new ArrayList<>();
        AdministrativeSex administrative = sex.administrativeSex().value();
        if (sex.administrativeSex().speaks()
                && fields.test(sex.administrativeSex().field())) {
            facts.add("Patient.gender: "
                    + (administrative == null
                            ? "cleared"
                            : administrative.gender().toCode()));
        }
        sex.statements().stream()
                .filter(statement -> fields.test(statement.field()) && statement.action() != Statement.Action.WITHDRAW)
                .map(statement -> statement.fact().id() + ": " + wordsOf(statement))
                .distinct()
                .forEach(facts::add);
        return facts.isEmpty() ? "nothing" : String.join("; ", facts);
    }

    private static String wordsOf(Statement statement) {
        if (statement.removes() || statement.answer() == null) {
            return "taken away";
        }
        CodeableConcept concept = statement.answer().concept();
        if (statement.fact() == Fact.RECORDED || !concept.hasCoding()) {
            return statement.fact() == Fact.RECORDED ? "kept as sent" : "kept as text";
        }
        Coding coding = concept.getCodingFirstRep();
        return requireNonNullElse(coding.getDisplay(), "kept as sent") + " (" + coding.getCode() + ")";
    }

    void add(String value, Supplier<String> meaning) {
        if (meanings.containsKey(value) || meanings.size() < MOST) {
            meanings.computeIfAbsent(value, unused -> meaning.get());
            counts.merge(value, 1L, Long::sum);
        } else {
            others++;
        }
    }

    void report(Report report, String title) {
        List<List<String>> rows = new ArrayList<>();
        counts.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue(Comparator.reverseOrder())
                        .thenComparing(Map.Entry::getKey))
                .forEach(value -> rows.add(List.of(
                        Findings.quote(value.getKey()),
                        "x " + value.getValue(),
                        meanings.getOrDefault(value.getKey(), ""))));
        if (others > 0) {
            rows.add(List.of("others", "x " + others));
        }
        report.list(title, rows);
    }
}
