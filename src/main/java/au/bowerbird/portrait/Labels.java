package au.bowerbird.portrait;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.Period;
import org.jspecify.annotations.Nullable;

/** The ledger's values, as a person would read them. */
@Internal
public final class Labels {
    private Labels() {}

    public static String of(Topic topic, Item item) {
        Element value = item.copy();
        if (value instanceof HumanName name) {
            return qualified(Elements.spelling(name), name.getUseElement().getValueAsString());
        } else if (value instanceof Address address) {
            return qualified(Traits.words(address), address.getUseElement().getValueAsString());
        } else if (value instanceof ContactPoint telecom) {
            return qualified(telecom.getValue(), telecom.getUseElement().getValueAsString());
        } else if (value instanceof Extension entry) {
            return of(topic, entry);
        } else if (value instanceof CodeableConcept language) {
            return language.hasText() ? language.getText() : new Answer(language).label();
        } else if (topic == Topic.DEATH) {
            return !item.traits().isDeath()
                    ? "Alive"
                    : value instanceof BooleanType ? "Died" : "Died " + value.primitiveValue();
        } else if (value instanceof BooleanType flag) {
            return flag.booleanValue() == (topic != Topic.ACTIVE) ? "Yes" : "No"; // the fact is shown as "deleted"
        }
        return value instanceof IntegerType order
                ? "Born number " + order.getValue()
                : item.traits().answer();
    }

    private static String of(Topic topic, Extension entry) {
        if (entry.getValue() instanceof Coding status) {
            return new Answer(new CodeableConcept(status)).label();
        } else if (topic == Topic.GENDER) {
            return StringUtils.capitalize(entry.getExtensionString(Traits.GENDER));
        }
        Stream<String> kind = (topic == Topic.RECORDED ? Stream.of("type", "sourceDocument") : Stream.<String>empty())
                .map(part -> new Answer(Traits.concept(entry, part)).label());
        Stream<String> periods =
                entry.getExtension().stream().map(part -> part.getValue() instanceof Period period ? of(period) : "");
        return qualified(
                new Answer(Traits.concept(entry, "value")).label(),
                Stream.concat(kind, periods).filter(part -> !part.isEmpty()).collect(Collectors.joining(", ")));
    }

    private static String of(Period period) {
        return ((period.hasStart() ? "from " + period.getStartElement().getValueAsString() : "")
                        + (period.hasEnd() ? " until " + period.getEndElement().getValueAsString() : ""))
                .strip();
    }

    private static String qualified(@Nullable String value, @Nullable String detail) {
        return (requireNonNullElse(value, "") + (StringUtils.isEmpty(detail) ? "" : " (" + detail + ")")).strip();
    }
}
