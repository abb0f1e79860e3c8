package au.bowerbird.fhir;

import au.bowerbird.change.Internal;
import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.parser.IParser;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.common.base.CharMatcher;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.IntegerType;
import org.hl7.fhir.r4.model.Meta;
import org.hl7.fhir.r4.model.MoneyQuantity;
import org.hl7.fhir.r4.model.Narrative;
import org.hl7.fhir.r4.model.PrimitiveType;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.SimpleQuantity;

/**
 * Writes a resource as JSON, to the letter as HAPI's encoder does. It writes the plain resources that mapping makes, and
 * leaves anything unusual, such as a narrative or a contained resource, to HAPI.
 */
@Internal
public final class PlainJson {
    private static final Pattern PLAIN_NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?");

    private static final CharMatcher MARKS_A_SPECIAL_REFERENCE =
            CharMatcher.anyOf("_#:").precomputed();
    private static final Child VALUE = new Child("value", true, false);
    private static final Child PARTS = new Child("extension", false, true);

    private final StringBuilder json = new StringBuilder(512);
    private boolean isPlain = true;

    private PlainJson() {}

    /** Writes a resource, and asks for HAPI's encoder only if the resource is unusual. */
    public static String of(Resource resource, Supplier<IParser> hapi) {
        PlainJson writer = new PlainJson();
        writer.json.append("{\"resourceType\":\"").append(resource.fhirType()).append('"');
        if (resource.hasIdElement()) {
            IdType id = resource.getIdElement();
            writer.isPlain = id.hasIdPart()
                    && !id.hasVersionIdPart()
                    && !id.hasExtension()
                    && !id.getValue().contains(":")
                    && !id.isLocal();
            writer.name("", "id", "").string(String.valueOf(id.getIdPart()));
        }
        writer.children(resource);
        return writer.isPlain ? writer.json.append('}').toString() : hapi.get().encodeResourceToString(resource);
    }

    public static String of(Resource resource) {
        return of(resource, () -> FhirContext.forR4Cached().newJsonParser());
    }

    private void children(Base element) {
        List<Child> children = Child.of(element);
        for (int i = 0; i < children.size(); i++) {
            Child child = children.get(i);
            Base[] values = child.in(element);
            if (values.length > 0 && !(element.isResource() && child.name().equals("id"))) {
                child(child, values);
            }
        }
    }

    /** An empty element is left out, so whatever was written for one is taken back. */
    private void child(Child child, Base[] values) {
        Base first = values[0];
        int start = json.length();
        String type = child.isChoice() && first != null ? first.fhirType() : "";
        name("", child.name(), type).json.append(child.repeats() ? "[" : "");
        int content = json.length();
        for (Base value : values) {
            int before = json.length();
            if (before > content) {
                json.append(',');
            }
            if (value == null || !value(value)) {
                json.setLength(before);
            }
        }
        if (json.length() == content) {
            json.setLength(start);
        } else {
            json.append(child.repeats() ? "]" : "");
            isPlain &= !child.name().equals("modifierExtension");
        }
        for (Base value : values) {
            if (value instanceof PrimitiveType<?> primitive && (primitive.hasExtension() || primitive.hasId())) {
                isPlain &= !child.repeats() && primitive.hasExtension() && !primitive.hasId();
                name("_", child.name(), type).object(value);
            }
        }
    }

    /** Returns whether it has any content. */
    private boolean value(Base value) {
        if (value instanceof PrimitiveType<?> primitive) {
            return primitive(primitive);
        } else if (value instanceof Extension extension) {
            return extension(extension);
        }
        isPlain &= !isUnusual(value);
        return object(value);
    }

    private static boolean isUnusual(Base value) {
        return value.isResource()
                || value instanceof SimpleQuantity
                || value instanceof MoneyQuantity
                || (value instanceof Narrative narrative && !narrative.isEmpty())
                || (value instanceof Meta meta
                        && (meta.hasVersionId()
                                || meta.hasTag()
                                || meta.hasSecurity()
                                || meta.hasExtension()
                                || meta.hasId()
                                || meta.hasSource()))
                || (value instanceof Reference link
                        && (link.getResource() != null
                                || (link.hasReference()
                                        && MARKS_A_SPECIAL_REFERENCE.matchesAnyOf(
                                                StringUtils.removeStart(link.getReference(), "urn:uuid:")))));
    }

    private boolean object(Base element) {
        int content = json.append('{').length();
        children(element);
        return json.append('}').length() > content + 1;
    }

    private boolean extension(Extension extension) {
        boolean hasValue = extension.getValue() != null;
        Base[] parts = PARTS.in(extension);
        isPlain &= extension.hasUrl()
                && hasValue == (parts.length == 0)
                && !extension.getUrlElement().hasExtension();
        if (isPlain) {
            json.append('{');
            if (extension.hasId()) {
                name("", "id", "").string(extension.getId());
            }
            name("", "url", "").string(extension.getUrl());
            int content = json.length();
            child(hasValue ? VALUE : PARTS, hasValue ? new Base[] {extension.getValue()} : parts);
            isPlain &= json.length() > content;
            json.append('}');
        }
        return true;
    }

    private boolean primitive(PrimitiveType<?> primitive) {
        String text = primitive.getValueAsString();
        isPlain &= !(primitive instanceof IdType);
        if (text == null || text.isBlank()) {
            return false;
        } else if (primitive instanceof BooleanType || primitive instanceof IntegerType) {
            json.append(primitive.getValue());
        } else if (primitive instanceof DecimalType) {
            isPlain &= PLAIN_NUMBER.matcher(text).matches();
            json.append(text);
        } else {
            string(text);
        }
        return true;
    }

    /** @param type of a choice, which ends its name */
    private PlainJson name(String prefix, String name, String type) {
        if (json.charAt(json.length() - 1) != '{') {
            json.append(',');
        }
        json.append('"').append(prefix).append(name);
        if (!type.isEmpty()) {
            json.append(Character.toUpperCase(type.charAt(0))).append(type, 1, type.length());
        }
        json.append('"').append(':');
        return this;
    }

    private void string(String text) {
        json.append('"');
        if (needsEscapes(text)) {
            JsonStringEncoder.getInstance().quoteAsString(text, json);
        } else {
            json.append(text);
        }
        json.append('"');
    }

    private static boolean needsEscapes(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c == '"' || c == '\\') {
                return true;
            }
        }
        return false;
    }
}
