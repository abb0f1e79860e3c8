package au.bowerbird.ops;

import ca.uhn.hl7v2.HL7Exception;
import ca.uhn.hl7v2.model.GenericMessage;
import ca.uhn.hl7v2.parser.DefaultModelClassFactory;
import ca.uhn.hl7v2.util.ReflectionUtil;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The standard's names for fields, from HAPI's model of HL7 2.8.1. */
final class FieldNames {
    /** Starts with the segments of 2.9.1, which HAPI does not know. */
    private static final Map<String, List<String>> BY_SEGMENT = new ConcurrentHashMap<>(Map.of(
            "GSP",
                    List.of(
                            "Set ID",
                            "Action Code",
                            "Instance Identifier",
                            "Concept",
                            "Concept Value",
                            "Validity Period",
                            "Comment"),
            "GSR",
                    List.of(
                            "Set ID",
                            "Action Code",
                            "Instance Identifier",
                            "Recorded Gender or Sex",
                            "Source Document Field Type",
                            "Document Type",
                            "Jurisdiction",
                            "Acquisition Date",
                            "Validity Period",
                            "Comment"),
            "GSC",
                    List.of(
                            "Set ID",
                            "Action Code",
                            "Instance Identifier",
                            "Sex Parameter for Clinical Use",
                            "Validity Period",
                            "Context",
                            "Evidence",
                            "Comment")));

    private FieldNames() {}

    /** Returns the field's name, which is empty for a field that the standard does not define, as in a Z-segment. */
    static String of(String segment, int field) {
        var names = segment.matches("[A-Y][A-Z0-9]{2}")
                ? BY_SEGMENT.computeIfAbsent(segment, FieldNames::fromHapi)
                : List.<String>of();
        return field <= names.size() ? names.get(field - 1) : "";
    }

    private static List<String> fromHapi(String segment) {
        var factory = new DefaultModelClassFactory();
        try {
            var type = factory.getSegmentClass(segment, "2.8.1");
            return type == null
                    ? List.of()
                    : List.of(ReflectionUtil.instantiateStructure(type, new GenericMessage.V281(factory), factory)
                            .getNames());
        } catch (HL7Exception e) {
            return List.of();
        }
    }
}
