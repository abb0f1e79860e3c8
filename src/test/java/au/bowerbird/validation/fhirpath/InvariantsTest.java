package au.bowerbird.validation.fhirpath;

import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.validation.tree.Node;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Patient;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InvariantsTest {
    private static final Invariants INVARIANTS = new Invariants();
    private static final String UNKNOWN = "(gender = 'male')";

    private final Patient patient = new Patient().setDeceased(new BooleanType(true));

    InvariantsTest() {
        patient.addName().setFamily("Nguyen").addGiven("Sam").addGiven("Lee");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                UNKNOWN + " or true",
                UNKNOWN + " implies true",
                "false implies " + UNKNOWN,
                "(" + UNKNOWN + " and false).not()",
                "true or false and false",
                "1 + 2 * 3 mod 4 = 3",
                "name.given.count() = 2",
                "telecom.all(false)",
                "name.where(family.startsWith('Ng')).select(given).exists($this = 'Lee')",
                "name.family.substring(1, 2).matches('^gu$')",
                "deceased is boolean",
                "true or name.given.isDistinct()"
            })
    void anExpressionThatIsTrueHolds(String expression) {
        assertThat(holds(expression)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                UNKNOWN,
                UNKNOWN + " and true",
                UNKNOWN + " or false",
                UNKNOWN + " xor true",
                UNKNOWN + " implies false",
                "true implies " + UNKNOWN,
                "name.given.isDistinct()",
                "name.given = 'Sam'",
                "deceasedBoolean.empty()",
                "Patient.name.empty()",
                "deceased is dateTime",
                "name.exists("
            })
    void neitherAnUnknownOrUnsupportedExpressionNorItsOppositeHolds(String expression) {
        assertThat(holds(expression)).isFalse();
        assertThat(holds("(" + expression + ").not()")).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "2024-03-05, 2024-03-05, true",
        "2024-02, 2024-03-05, true",
        "2024-03-05T10:00:00+11:00, 2024-03-04T23:30:00Z, true",
        "2024-03-05T10:00:00+11:00, 2024-03-04T22:30:00Z, false",
        "2024-03, 2024-03-05, false",
        "2024-03-05, 2024-03-05T23:00:00Z, false",
        "2024-03-06, 2024-03-05, false"
    })
    void timesAreInOrderOnlyAtAPrecisionThatBothHave(String start, String end, boolean inOrder) {
        patient.getNameFirstRep()
                .getPeriod()
                .setStartElement(new DateTimeType(start))
                .setEndElement(new DateTimeType(end));

        assertThat(holds("name.period.start <= name.period.end")).isEqualTo(inOrder);
    }

    private boolean holds(String expression) {
        return INVARIANTS.compile("test-1", expression).test(Node.of(patient));
    }
}
