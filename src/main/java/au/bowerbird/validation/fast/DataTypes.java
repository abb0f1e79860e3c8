package au.bowerbird.validation.fast;

import au.bowerbird.validation.definitions.Definitions;
import au.bowerbird.validation.tree.Node;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.Attachment;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.utilities.Utilities;

/** What the HL7 validator's own code asks of complex types, beyond their definitions, or a little more. */
final class DataTypes {
    private static final Pattern RELATIVE_REFERENCE = Pattern.compile("[A-Za-z]+/[A-Za-z0-9.-]{1,64}");

    private final Profiles profiles;
    private final Terminology terminology;

    DataTypes(Profiles profiles, Terminology terminology) {
        this.profiles = profiles;
        this.terminology = terminology;
    }

    /** False for a type that is not listed here, such as Narrative. */
    boolean isPlain(Node element, ElementRule rule, TypeRule type) {
        return switch (type.code()) {
            case "CodeableConcept" -> terminology.acceptsConcept(element, rule.binding);
            case "Coding" -> (rule.binding == null && isInConcept(element))
                    || terminology.acceptsCoding(element, rule.binding);
            case "Quantity" -> terminology.acceptsCoding(element, rule.binding);
            case "Extension" -> isPlainExtension(element);
            case "Identifier" -> isPlainIdentifier(element);
            case "Reference" -> isPlainReference(element, type);
            case "Attachment" -> isPlainAttachment((Attachment) element.model());
                // The validator refuses a repeated security label.
            case "Meta" -> element.children("security").size() <= 1;
            case "Address", "Annotation", "ContactPoint", "Dosage", "HumanName", "Period", "Range", "Ratio" -> true;
            case TypeRule.BACKBONE -> true;
            default -> false;
        };
    }

    static boolean isSystem(String uri) {
        return uri.startsWith("http:") || uri.startsWith("https:") || uri.startsWith("urn:");
    }

    private static boolean isInConcept(Node coding) {
        Node parent = coding.parent();
        return parent != null && parent.is("CodeableConcept");
    }

    private boolean isPlainExtension(Node extension) {
        Node holder = extension.parent();
        String url = extension.valueOf("url");
        if (holder == null
                || url == null
                || url.contains("|")
                || extension.name().equals("modifierExtension")) {
            return false;
        }
        if (!extension.isWholeExtension()) {
            return holder.isWholeExtension() && mayHavePart(holder, url);
        }
        Profile definition = profiles.get(url);
        if (definition == null) {
            // The validator only notes an unknown extension, but it knows some of HL7's without a definition.
            return isSystem(url) && Utilities.isAbsoluteUrl(url) && !url.contains("hl7.org/fhir/");
        }
        ElementRule value = definition.root.children.get("value");
        return definition.mayExtend(holder) && value != null && (value.max == 0 || extension.child("value") != null);
    }

    private boolean mayHavePart(Node extension, String partUrl) {
        Profile definition = profiles.get(String.valueOf(extension.valueOf("url")));
        return definition == null || definition.hasPart(partUrl);
    }

    private static boolean isPlainIdentifier(Node identifier) {
        String system = identifier.valueOf("system");
        String value = identifier.valueOf("value");
        if (system == null) {
            return true;
        }
        if (system.equals("urn:ietf:rfc:3986")) {
            return value != null && isSystem(value) && Utilities.isAbsoluteUrl(value);
        }
        return isSystem(system) && !system.equals("https://tools.ietf.org/html/rfc4122");
    }

    private boolean isPlainReference(Node element, TypeRule type) {
        String reference = element.valueOf("reference");
        String stated = element.valueOf("type");
        // A resource held in the reference would be written as a contained one.
        if (((Reference) element.model()).getResource() != null) {
            return false;
        }
        return reference == null
                || (RELATIVE_REFERENCE.matcher(reference).matches()
                        && (stated == null || (reference.startsWith(stated + "/") && mayPointTo(type, stated))));
    }

    private boolean mayPointTo(TypeRule reference, String resourceType) {
        if (reference.targets().contains(Definitions.FHIR + "Resource")) {
            return true;
        }
        for (String url : reference.targets()) {
            Profile target = profiles.get(url);
            if (target == null || target.type.equals(resourceType)) {
                return target != null;
            }
        }
        return false;
    }

    private static boolean isPlainAttachment(Attachment attachment) {
        return !attachment.hasHashElement()
                && (!attachment.hasSizeElement()
                        || (attachment.getData() != null && attachment.getData().length == attachment.getSize()));
    }
}
