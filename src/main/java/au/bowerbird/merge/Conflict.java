package au.bowerbird.merge;

import au.bowerbird.change.Decidable;
import au.bowerbird.change.Key;

/**
 * Two values of one fact of a patient, for a person to choose between.
 *
 * @param fact such as sex-at-birth
 */
public record Conflict(Key patient, Side kept, Side other, String fact) {
    public record Side(String code, String label, String source) {}

    public Conflict {
        fact = Decidable.orSexAtBirth(fact);
    }

    public Conflict(Key patient, Side kept, Side other) {
        this(patient, kept, other, Decidable.SEX_AT_BIRTH.id());
    }
}
