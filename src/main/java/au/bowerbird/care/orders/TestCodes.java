package au.bowerbird.care.orders;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Internal;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;

/** Whether two codes name one test. A sender may add a LOINC code to its own, or drop one. */
@Internal
public final class TestCodes {
    private TestCodes() {}

    /** Two local tests may share one LOINC code, so a code in common is not enough when another differs. */
    public static boolean same(CodeableConcept one, CodeableConcept other) {
        if (!one.hasCoding() || !other.hasCoding()) {
            return new Answer(one).sameAs(new Answer(other));
        }
        BiPredicate<Coding, Coding> equal = (mine, theirs) -> Objects.equals(mine.getCode(), theirs.getCode());
        return equal.test(one.getCodingFirstRep(), other.getCodingFirstRep())
                || (any(one, other, equal)
                        && !any(
                                one,
                                other,
                                (mine, theirs) -> Objects.equals(mine.getSystem(), theirs.getSystem())
                                        && !equal.test(mine, theirs)));
    }

    /** The code that was sent, with those of the stored one that it leaves out. */
    static CodeableConcept joined(CodeableConcept stored, CodeableConcept sent) {
        CodeableConcept joined = sent.copy();
        for (Coding held : same(stored, sent) ? stored.getCoding() : List.<Coding>of()) {
            if (sent.getCoding().stream()
                    .noneMatch(coding -> Objects.equals(coding.getCode(), held.getCode())
                            || Objects.equals(coding.getSystem(), held.getSystem()))) {
                joined.addCoding(held.copy());
            }
        }
        return joined;
    }

    private static boolean any(CodeableConcept one, CodeableConcept other, BiPredicate<Coding, Coding> test) {
        return one.getCoding().stream()
                .anyMatch(mine -> other.getCoding().stream().anyMatch(theirs -> test.test(mine, theirs)));
    }
}
