package au.bowerbird.journal;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Person;
import au.bowerbird.change.Statement;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.jspecify.annotations.Nullable;

/** Which sex and gender facts a record gave. */
public record Coverage(Map<Topic, Answer.Kind> answers) {
    /** The journal stores one letter for each, in this order, so a new one goes last. */
    public enum Topic {
        ADMINISTRATIVE_SEX,
        SEX_AT_BIRTH,
        GENDER_IDENTITY,
        PRONOUNS,
        OTHER_RECORDED_SEX,
        CLINICAL_SEX
    }

    /** Describes the record's first patient, and gives null if it is about nobody. */
    public static @Nullable Coverage of(@Nullable Changes changes) {
        if (changes == null || changes.patients().isEmpty()) {
            return null;
        }
        var person = changes.patients().get(0).person();
        var sex = person.administrativeSex().value();
        boolean sexKnown = sex != null && sex.gender() != AdministrativeGender.UNKNOWN;
        return new Coverage(Map.of(
                Topic.ADMINISTRATIVE_SEX, sexKnown ? Answer.Kind.KNOWN : Answer.Kind.MISSING,
                Topic.SEX_AT_BIRTH, best(person, Fact.SEX_AT_BIRTH),
                Topic.GENDER_IDENTITY, best(person, Fact.GENDER_IDENTITY),
                Topic.PRONOUNS, best(person, Fact.PRONOUNS),
                Topic.OTHER_RECORDED_SEX, best(person, Fact.RECORDED),
                Topic.CLINICAL_SEX, best(person, Fact.CLINICAL_SEX)));
    }

    private static Answer.Kind best(Person person, Fact fact) {
        return person.statements().stream()
                .filter(statement -> statement.fact() == fact && !statement.removes())
                .map(Statement::answer)
                .filter(Objects::nonNull)
                .map(Answer::kind)
                .min(Comparator.naturalOrder())
                .orElse(Answer.Kind.MISSING);
    }

    public Answer.Kind answer(Topic topic) {
        return answers.getOrDefault(topic, Answer.Kind.MISSING);
    }

    @Internal
    public String letters() {
        return Stream.of(Topic.values())
                .map(topic -> answer(topic).name().substring(0, 1))
                .collect(Collectors.joining());
    }

    static Coverage read(String letters) {
        var answers = new EnumMap<Topic, Answer.Kind>(Topic.class);
        for (int i = 0; i < letters.length(); i++) {
            answers.put(
                    Topic.values()[i],
                    switch (letters.charAt(i)) {
                        case 'K' -> Answer.Kind.KNOWN;
                        case 'D' -> Answer.Kind.DECLINED;
                        default -> Answer.Kind.MISSING;
                    });
        }
        return new Coverage(answers);
    }
}
