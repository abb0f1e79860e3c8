package au.bowerbird.ledger;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import com.google.common.base.CharMatcher;
import java.util.Comparator;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.Address.AddressUse;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/**
 * What the rules need to know of a value.
 *
 * @param answer the same for the same value, however it is spelt
 * @param kind entries of one kind do one job, so a list that has one has no gap for another
 * @param use tells equal answers apart, such as a home and a work phone, or two periods
 * @param detail higher for an entry that says more of the same answer
 * @param ended it applied in the past
 */
@Internal
public record Traits(String answer, String kind, String use, Grade grade, int detail, boolean ended) {
    public enum Grade {
        UNKNOWN,
        DECLINED,
        /** Words with no code. */
        TEXT,
        KNOWN
    }

    /** The part of an administrative sex's entry that holds {@code Patient.gender}. It is never written. */
    public static final String GENDER = "gender";

    static final String USUAL = "usual";
    static final String CURRENT = "current";
    static final String FORMER = "former";

    private static final String DIED = "true";

    private static final String INDIGENOUS_NOT_STATED = "9";
    private static final CharMatcher PHONE_SPACING = CharMatcher.anyOf(" \t\n\013\f\r()-");
    private static final Set<String> STANDARD_SYSTEMS = Set.of(Uris.SNOMED, Uris.LOINC, Uris.ABSENT_REASON);

    public static Traits of(Element value) {
        if (value instanceof HumanName name) {
            boolean former = name.getUse() == NameUse.OLD
                    || name.getUse() == NameUse.MAIDEN
                    || Elements.hasEnded(name.getPeriod());
            return listed(
                    Elements.spelling(name),
                    former ? FORMER : name.getUse() == NameUse.USUAL ? USUAL : CURRENT,
                    name.getUse());
        } else if (value instanceof Address address) {
            return listed(
                    words(address),
                    address.getUse() == AddressUse.OLD || Elements.hasEnded(address.getPeriod()) ? FORMER : CURRENT,
                    address.getUse());
        } else if (value instanceof ContactPoint telecom) {
            String number = PHONE_SPACING.removeFrom(requireNonNullElse(telecom.getValue(), ""));
            String kind = telecom.getSystem() == ContactPointSystem.EMAIL
                    ? "email"
                    : telecom.getSystem() + " " + telecom.getUse();
            return listed(telecom.getSystem() + " " + number, kind, telecom.getUse());
        } else if (value instanceof Identifier card) {
            return single(requireNonNullElse(card.getValue(), ""), true);
        } else if (value instanceof CodeableConcept language) {
            return single(code(language), true);
        } else if (value instanceof DateType born) {
            Extension time = born.getExtensionsByUrl(Uris.BIRTH_TIME).stream()
                    .findFirst()
                    .orElse(null);
            return single(
                    born.getValueAsString()
                            + (time == null || !time.hasValue()
                                    ? ""
                                    : " " + time.getValue().primitiveValue()),
                    true);
        } else if (value instanceof IntegerType birthOrder) {
            return single(true + " " + birthOrder.getValue() + ".", true);
        } else if (value instanceof DateTimeType died) {
            return single(DIED + " " + died.getValueAsString(), true);
        }
        return value instanceof Extension entry
                ? ofExtension(entry)
                : single(String.valueOf(value.primitiveValue()), true);
    }

    public static String words(Address address) {
        return Stream.concat(
                        address.getLine().stream().map(StringType::getValue),
                        Stream.of(address.getCity(), address.getState(), address.getPostalCode()))
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
    }

    /** A coded part of a sex or gender entry; empty when it has none. */
    public static CodeableConcept concept(Extension entry, String part) {
        for (Extension candidate : entry.getExtension()) {
            if (part.equals(candidate.getUrl()) && candidate.getValue() instanceof CodeableConcept concept) {
                return concept;
            }
        }
        return new CodeableConcept();
    }

    /** Two entries have the same key if one of them can stand for both. */
    public String key() {
        return key(ended ? "ended " + kind : kind, answer);
    }

    /** Tells an entry on the server from its neighbours. */
    public String likeness() {
        return key() + "|" + use;
    }

    /** Whether a name or an address is no longer in use. */
    public boolean isFormer() {
        return kind.equals(FORMER);
    }

    /** Whether a value of {@code deceased} says that the patient has died. */
    public boolean isDeath() {
        return answer.startsWith(DIED);
    }

    static String key(String kind, String answer) {
        return kind + "|" + answer;
    }

    private static Traits listed(String words, String kind, @Nullable Enum<?> use) {
        return new Traits(
                words.toLowerCase(Locale.ROOT),
                kind,
                use == null ? "" : use.name(),
                Grade.KNOWN,
                use == null ? 0 : 1,
                false);
    }

    private static Traits single(String answer, boolean known) {
        return new Traits(answer, "", "", known ? Grade.KNOWN : Grade.UNKNOWN, answer.length(), false);
    }

    private static Traits ofExtension(Extension entry) {
        if (entry.getValue() instanceof Coding status) {
            return single(requireNonNullElse(status.getCode(), ""), !INDIGENOUS_NOT_STATED.equals(status.getCode()));
        } else if (entry.hasExtension(GENDER)) {
            String gender = entry.getExtensionString(GENDER);
            return single(gender, !gender.equals("unknown"));
        }
        CodeableConcept value = concept(entry, "value");
        Grade grade =
                switch (new Answer(value).kind()) {
                    case MISSING -> Grade.UNKNOWN;
                    case DECLINED -> Grade.DECLINED;
                    case KNOWN -> value.hasCoding() ? Grade.KNOWN : Grade.TEXT;
                };
        int detail = (int) entry.getExtension().stream()
                .filter(part -> !"comment".equals(part.getUrl()))
                .count();
        String use = entry.getExtension().stream()
                .map(part -> part.getValue() instanceof Period period
                        ? period.getStartElement().getValueAsString() + "/"
                                + period.getEndElement().getValueAsString()
                        : part.getValue() instanceof StringType text ? text.getValue() : "")
                .collect(Collectors.joining());
        if (Elements.isSexAtBirthType(concept(entry, "type"))) {
            return new Traits(code(value), "", use, grade, detail, false);
        }
        boolean ended = entry.getExtension().stream()
                .anyMatch(part -> part.getValue() instanceof Period period && Elements.hasEnded(period));
        // A passport's entry is not a licence's, whatever they say.
        String kind = code(concept(entry, "type")) + "\n" + code(concept(entry, "sourceDocument"));
        return new Traits(code(value), kind, use, grade, detail, ended);
    }

    private static String code(CodeableConcept concept) {
        return concept.getCoding().stream()
                .min(Comparator.comparing(
                        coding -> !coding.hasSystem() || !STANDARD_SYSTEMS.contains(coding.getSystem())))
                .map(coding -> coding.getSystem() + "#" + coding.getCode())
                .orElseGet(() -> requireNonNullElse(concept.getText(), "").toLowerCase(Locale.ROOT))
                .replace('\n', ' ');
    }
}
