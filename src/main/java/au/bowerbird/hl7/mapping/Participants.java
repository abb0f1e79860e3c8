package au.bowerbird.hl7.mapping;

import au.bowerbird.hl7.Segment;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Reference;

/** PRT, and the ROL that it replaced: who takes part, by their role in HL7 table 0912 or 0443. */
final class Participants {
    private Participants() {}

    static List<Reference> inRole(List<Segment> segments, String role) {
        return named(segments, role, false);
    }

    static List<Reference> leaving(List<Segment> segments, String role) {
        return named(segments, role, true);
    }

    private static List<Reference> named(List<Segment> segments, String role, boolean deleted) {
        return segments.stream()
                .filter(segment -> (segment.is("PRT") || segment.is("ROL"))
                        && segment.code(2).matches("DE?|UN") == deleted)
                .filter(segment -> segment.code(segment.is("PRT") ? 4 : 3).equals(role))
                .flatMap(segment -> segment.is("PRT") && segment.first(5).isEmpty()
                        ? Stream.of(new Reference().setDisplay(segment.text(8)))
                        : segment.repeats(segment.is("PRT") ? 5 : 4).stream().map(Reading::practitioner))
                .filter(Reference::hasDisplay)
                .toList();
    }
}
