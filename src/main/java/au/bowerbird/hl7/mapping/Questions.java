package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.source.Source;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Recognises the OBX-3 and GSP-4 codes that ask about sex and gender. */
@Internal
public record Questions(Source source) {
    private static final String ORIENTATION = "sexual-orientation";
    private static final Pattern ORIENTATION_WORDS = Pattern.compile("(?i)sexual[ _-]?orientation");
    private static final Map<String, String> STANDARD = Map.of(
            "76689-9",
            Fact.SEX_AT_BIRTH.id(),
            Uris.SEX_AT_BIRTH_CODE,
            Fact.SEX_AT_BIRTH.id(),
            "99502-7",
            Fact.RECORDED.id(),
            "46098-0",
            Fact.RECORDED.id(),
            "76691-5",
            Fact.GENDER_IDENTITY.id(),
            "90778-2",
            Fact.PRONOUNS.id(),
            "99501-9",
            Fact.CLINICAL_SEX.id(),
            "76690-7",
            ORIENTATION,
            "66621004",
            ORIENTATION);

    /** Whether it is an OBX or a GSP that asks about something other than this fact. */
    public boolean asksOtherThan(Segment segment, Fact fact) {
        return (segment.is("OBX") || segment.is("GSP"))
                && !factOf(segment.first(segment.is("OBX") ? 3 : 4)).equals(Optional.of(fact));
    }

    Optional<Fact> factOf(Value question) {
        return topicOf(question).flatMap(Fact::named);
    }

    /** Sexual orientation is never forwarded, so its name counts as well as its code. */
    boolean asksOrientation(Value question) {
        return topicOf(question).filter(ORIENTATION::equals).isPresent()
                || IntStream.of(1, 2, 5, 9)
                        .anyMatch(part ->
                                ORIENTATION_WORDS.matcher(question.text(part)).find());
    }

    static boolean mentionsOrientation(Segment note) {
        return ORIENTATION_WORDS.matcher(note.line()).find();
    }

    private Optional<String> topicOf(Value question) {
        return Stream.of(question.text(1), question.text(4))
                .map(code -> source.messages().obxCodes().getOrDefault(code, STANDARD.get(code)))
                .filter(Objects::nonNull)
                .findFirst();
    }
}
