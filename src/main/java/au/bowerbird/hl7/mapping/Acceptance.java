package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.source.Source;
import java.util.Map;
import java.util.regex.Pattern;

/** The one table of what Bowerbird accepts. */
public final class Acceptance {
    private static final Pattern VERSIONS = Pattern.compile("2\\.[1-9](\\.\\d)?|");
    private static final Map<String, Pattern> EVENTS = Map.of(
            "ADT",
            Pattern.compile("A\\d\\d|Z\\w\\w"),
            "ORU",
            Pattern.compile("R01|"),
            "ORM",
            Pattern.compile("O01|"),
            "OML",
            Pattern.compile("O21|O33|O35|O39"),
            "OMI",
            Pattern.compile("O23"),
            "OMP",
            Pattern.compile("O09"),
            "RDE",
            Pattern.compile("O11|O01|O25"),
            "PMU",
            Pattern.compile("B0[1-8]"),
            "MFN",
            Pattern.compile("M02"));

    /** The messages that are accepted only from a source that writes a certain resource type. */
    private static final Map<String, String> NEEDS = Map.of(
            "OMP", "MedicationRequest", "RDE", "MedicationRequest", "PMU", "Practitioner", "MFN", "Practitioner");
    /** Bed status, the one ADT event with no patient. */
    private static final String NO_PATIENT = "ADT^A20";

    private Acceptance() {}

    static void check(Hl7Message message, Source source) {
        if (!VERSIONS.matcher(message.version()).matches()) {
            throw new Refusal(
                    Refusal.Reason.UNSUPPORTED_VERSION,
                    "MSH-12",
                    "version " + Findings.quote(message.version()) + " is not one of 2.1 to 2.9.1");
        }
        Pattern events = EVENTS.get(message.code());
        if (events == null) {
            throw new Refusal(
                    Refusal.Reason.UNSUPPORTED_TYPE,
                    "MSH-9",
                    "the message type " + Findings.quote(message.code())
                            + " is not one of ADT, ORU, ORM, OML, OMI, OMP, RDE, PMU and MFN");
        }
        String needed = NEEDS.get(message.code());
        if (needed != null && !source.resourceTypes().contains(needed)) {
            throw new Refusal(
                    Refusal.Reason.UNSUPPORTED_TYPE,
                    "MSH-9",
                    "the message type " + Findings.quote(message.code()) + " needs " + needed
                            + " in the setting bowerbird.resource-types, and in its source's resources if it lists any");
        }
        if (!events.matcher(message.event()).matches() || message.type().equals(NO_PATIENT)) {
            throw new Refusal(
                    Refusal.Reason.UNSUPPORTED_EVENT,
                    "MSH-9",
                    "the event " + Findings.quote(message.event()) + " is not supported for " + message.code());
        }
    }

    /** Keeps training and debug messages off a production server. */
    public static void checkProcessingId(Hl7Message message, Source source) {
        String id = message.msh().code(11);
        if (!source.messages().processingIds().contains(id.isEmpty() ? "P" : id)) {
            throw new Refusal(
                    Refusal.Reason.UNSUPPORTED_PROCESSING_ID,
                    "MSH-11",
                    "the processing id " + Findings.quote(id) + " is not among this source's processing-ids");
        }
    }
}
