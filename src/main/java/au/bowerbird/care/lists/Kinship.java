package au.bowerbird.care.lists;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Age;
import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.ledger.Traits;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.jspecify.annotations.Nullable;

/** Whether an NK1 with no identifier is about a stored relative. */
final class Kinship {
    /** Two friends may well share a given name, but two mothers or children of one patient do not. */
    private static final Pattern KIN =
            Pattern.compile(".*(SPS|DOMPART|HUSB|WIFE|PRN|MTH|FTH|CHILD|CHLD|SON|DAU|SIB|SIS|BRO).*");

    private Kinship() {}

    /**
     * Whether this is the same relative with a corrected name. A family name alone is no evidence, since it may be a
     * sibling's.
     */
    static boolean isRenamed(Care.Relative sent, RelatedPerson held) {
        HumanName name = sent.person().names().stream()
                .flatMap(entries -> entries.values().stream())
                .findFirst()
                .orElseGet(HumanName::new);
        if (isOtherwiseRelated(sent, held) || isBornApart(sent, held)) {
            return false;
        }
        boolean samePhone = sent.person().telecoms().stream()
                .flatMap(entries -> entries.values().stream())
                .anyMatch(phone -> held.getTelecom().stream().anyMatch(other -> Traits.of(other)
                        .answer()
                        .equals(Traits.of(phone).answer())));
        boolean isKin = held.getRelationship().stream()
                .flatMap(each -> each.getCoding().stream())
                .anyMatch(
                        coding -> KIN.matcher(String.valueOf(coding.getCode())).matches());
        return !held.hasName()
                || held.getName().stream().anyMatch(other -> {
                    String given = firstGiven(name);
                    String otherGiven = firstGiven(other);
                    boolean sameFamily = StringUtils.equalsIgnoreCase(name.getFamily(), other.getFamily());
                    boolean isMisspelt = (Math.min(given.length(), otherGiven.length()) <= 1
                                    && (given.startsWith(otherGiven) || otherGiven.startsWith(given)))
                            || (given.regionMatches(0, otherGiven, 0, 1)
                                    && (samePhone
                                            || LevenshteinDistance.getDefaultInstance()
                                                            .apply(given, otherGiven)
                                                    == 1));
                    boolean mayHaveMarried = samePhone || isKin || isNear(familyOf(name), familyOf(other));
                    return (!given.isEmpty() && given.equals(otherGiven) && mayHaveMarried)
                            || (sameFamily && isMisspelt);
                });
    }

    static boolean isOtherwiseRelated(Care.Relative sent, RelatedPerson held) {
        List<CodeableConcept> relationship = sent.part().resource().getRelationship();
        return !relationship.isEmpty()
                && held.hasRelationship()
                && !new Answer(relationship.get(0)).sameAs(new Answer(held.getRelationshipFirstRep()));
    }

    static boolean isBornApart(Care.Relative sent, RelatedPerson held) {
        return isBornApart(sent.person().birthDate().value(), held);
    }

    static boolean isBornApart(@Nullable DateType born, RelatedPerson held) {
        return Age.of(Age.text(born), Age.text(held.getBirthDateElement())) != Age.SAME;
    }

    private static boolean isNear(String one, String other) {
        return one.contains(other)
                || other.contains(one)
                || LevenshteinDistance.getDefaultInstance().apply(one, other) <= 2;
    }

    private static String familyOf(HumanName name) {
        return requireNonNullElse(name.getFamily(), "").toLowerCase(Locale.ROOT);
    }

    private static String firstGiven(HumanName name) {
        return StringUtils.substringBefore(name.getGivenAsSingleString(), " ").toLowerCase(Locale.ROOT);
    }
}
