package au.bowerbird.change;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The facts that an operator may decide. The journal stores their ids. */
@Internal
public enum Decidable {
    SEX_AT_BIRTH,
    GENDER_IDENTITY,
    PRONOUNS,
    DEATH;

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String inWords() {
        return id().replace('-', ' ');
    }

    public static Optional<Decidable> named(String id) {
        return Stream.of(values())
                .filter(fact -> fact.id().equalsIgnoreCase(id))
                .findFirst();
    }

    /** An earlier release stored no fact, since it knew only one. */
    public static String orSexAtBirth(@Nullable String id) {
        return id == null ? SEX_AT_BIRTH.id() : id;
    }
}
