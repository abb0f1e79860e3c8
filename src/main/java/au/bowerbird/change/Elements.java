package au.bowerbird.change;

import static java.util.Objects.requireNonNullElse;

import ca.uhn.fhir.model.api.TemporalPrecisionEnum;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.BaseDateTimeType;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/** Small FHIR values that mapping and merging both build. */
public final class Elements {
    private Elements() {}

    public static CodeableConcept concept(String system, String code, @Nullable String display) {
        return new CodeableConcept(new Coding(system, code, display));
    }

    public static CodeableConcept sexAtBirthType() {
        return concept(Uris.SNOMED, Uris.SEX_AT_BIRTH_CODE, "Biological sex at birth");
    }

    @Internal
    public static void claim(Resource resource, String profile) {
        if (resource.getMeta().getProfile().stream()
                .noneMatch(claim ->
                        profile.equals(claim.getValue()) || claim.getValue().startsWith(profile + "|"))) {
            resource.getMeta().addProfile(profile);
        }
    }

    @Internal
    public static List<Key> keysOf(Resource resource) {
        List<Key> keys = new ArrayList<>();
        for (Base identifier : identifiersOf(resource)) {
            keys.add(Key.of((Identifier) identifier));
        }
        return Collections.unmodifiableList(keys);
    }

    /** AU Core asks for this where a mandatory coded element is not known. */
    @Internal
    public static CodeableConcept unknownConcept() {
        return concept(Uris.ABSENT_REASON, "unknown", "Unknown");
    }

    /** The placer and filler numbers, which tie a report or a cancellation to its request. */
    @Internal
    public static List<Key> orderNumbers(Resource order) {
        return Arrays.stream(order.listChildrenByName("identifier", false))
                .map(Identifier.class::cast)
                .filter(id -> id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "PLAC")
                        || id.getType().hasCoding(Uris.IDENTIFIER_TYPE, "FILL"))
                .map(Key::of)
                .toList();
    }

    public static boolean isSexAtBirthType(CodeableConcept type) {
        return type.hasCoding(Uris.SNOMED, Uris.SEX_AT_BIRTH_CODE) || type.hasCoding(Uris.LOINC, "76689-9");
    }

    /** Compares two FHIR dates by day, as far as both go. An empty one is before nothing and after nothing. */
    public static boolean isBefore(String date, String other) {
        int shared = Math.min("2000-01-01".length(), Math.min(date.length(), other.length()));
        return date.substring(0, shared).compareTo(other.substring(0, shared)) < 0;
    }

    /** Marks a mandatory element whose value is not known, as AU Core asks. */
    public static <T extends Element> T unknown(T element) {
        element.addExtension(Uris.ABSENT, new CodeType("unknown"));
        return element;
    }

    public static boolean knownToTheDay(@Nullable BaseDateTimeType time) {
        return time != null && time.hasValue() && time.getPrecision().compareTo(TemporalPrecisionEnum.DAY) >= 0;
    }

    /** Mapping has no clock, so only the far dates that stand for "no end", such as 9999-12-31, count as open. */
    public static boolean hasEnded(Period period) {
        return period.hasEnd()
                && period.getEndElement().hasValue()
                && period.getEndElement().getYear() < 2099;
    }

    /** The period, or nothing when it is empty or ends before it starts. */
    public static @Nullable Period period(@Nullable DateTimeType start, @Nullable DateTimeType end) {
        if (start == null || end == null) {
            return start == null && end == null
                    ? null
                    : new Period().setStartElement(start).setEndElement(end);
        }
        String from = start.getValueAsString();
        String to = end.getValueAsString();
        if (from.contains("T") && to.contains("T")) {
            return start.after(end) ? null : new Period().setStartElement(start).setEndElement(end);
        }
        int shared = Math.min(from.length(), to.length());
        int order = from.substring(0, shared).compareTo(to.substring(0, shared));
        if (order == 0) {
            // FHIR cannot order a day and a time within it, so both take the coarser form.
            DateTimeType both = new DateTimeType(from.substring(0, shared));
            return new Period().setStartElement(both).setEndElement(both.copy());
        }
        return order > 0 ? null : new Period().setStartElement(start).setEndElement(end);
    }

    private static Base[] identifiersOf(Resource resource) {
        return requireNonNullElse(resource.getProperty("identifier".hashCode(), "identifier", false), new Base[0]);
    }

    /** A name's given names and family name, or else its text. */
    @Internal
    public static String spelling(HumanName name) {
        String spelling = (name.getGivenAsSingleString() + " " + requireNonNullElse(name.getFamily(), "")).strip();
        return spelling.isEmpty() ? requireNonNullElse(name.getText(), "") : spelling;
    }
}
