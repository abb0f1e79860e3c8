package au.bowerbird.ledger;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Moments;
import au.bowerbird.fhir.PlainJson;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import ca.uhn.fhir.parser.LenientErrorHandler;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import org.hl7.fhir.r4.model.Basic;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/**
 * One value: a name, an address, a date or a whole extension. Only its FHIR is stored, so that a later release may
 * compare old values in a new way.
 */
@Internal
public final class Item {
    /** Carries a value that is not itself an extension. */
    private static final String VALUE = "urn:bowerbird:value";

    private final String json;
    private @Nullable Element element;
    private @Nullable Traits traits;
    private @Nullable String key;

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    Item(String json) {
        this.json = json;
    }

    public static Item of(Element value) {
        Element copy = value.copy().setId(null);
        Basic carrier = new Basic();
        carrier.addExtension(copy instanceof Extension extension ? extension : new Extension(VALUE, (Type) copy));
        Item item = new Item(PlainJson.of(carrier, Item::parser));
        item.element = copy;
        return item;
    }

    /** A copy for the caller to edit. */
    public Element copy() {
        return element().copy();
    }

    /** When its period starts, in epoch milliseconds. With no start it has always applied. */
    long start() {
        if (element() instanceof Extension entry) {
            for (Extension part : entry.getExtension()) {
                if (part.getValue() instanceof Period period && period.hasStart()) {
                    return Moments.startOf(period.getStartElement());
                }
            }
        }
        return Long.MIN_VALUE;
    }

    public Traits traits() {
        if (traits == null) {
            traits = Traits.of(element());
        }
        return traits;
    }

    public String key() {
        if (key == null) {
            key = traits().key();
        }
        return key;
    }

    @JsonValue
    String json() {
        return json;
    }

    Element element() {
        if (element == null) {
            Extension carried =
                    parser().parseResource(Basic.class, json).getExtension().get(0);
            element = VALUE.equals(carried.getUrl()) ? carried.getValue() : carried;
        }
        return element;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Item item && json.equals(item.json);
    }

    @Override
    public int hashCode() {
        return json.hashCode();
    }

    /** Lenient, since another writer's value must come through as it is. */
    private static IParser parser() {
        return FhirContext.forR4Cached()
                .newJsonParser()
                .setParserErrorHandler(new LenientErrorHandler(false).disableAllErrors())
                .setStripVersionsFromReferences(false);
    }
}
