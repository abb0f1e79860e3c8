package au.bowerbird.hl7.mapping;

import au.bowerbird.change.ResultFacts;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which OBX segments of a culture name an organism, and which may be about one. */
final class Isolates {
    /** LOINC's codes for an organism that a culture identified. */
    private static final Set<String> ORGANISMS = Set.of(
            "11475-1", "600-7", "606-4", "609-8", "611-4", "612-2", "624-7", "625-4", "626-2", "630-4", "634-6",
            "6460-0", "6462-6", "6463-4", "580-1", "41852-5", "43409-2");

    private static final Pattern ORGANISM_WORDS =
            Pattern.compile("(?i)^org\\d*$|organism|isolate|(bacteri|fung|virus)\\w* identified|^culture");

    private static final Pattern ABOUT_AN_ORGANISM = Pattern.compile("(?i)growth|count|quantit|comment");

    private Isolates() {}

    /** Microscopy may have the first organism's OBX-4, but it stands before that organism. */
    static ResultFacts.Culture partOf(Segment obx, OrderSegments order) {
        if (obx.text(4).isEmpty()) {
            return ResultFacts.Culture.NOTHING;
        } else if (isOrganism(obx)) {
            return ResultFacts.Culture.ORGANISM;
        }
        boolean isSusceptibility = Stream.of(obx.code(5), obx.code(8)).anyMatch(code -> code.matches("[SIR]"));
        Predicate<Segment> isItsOrganism = other -> other.text(4).equals(obx.text(4)) && isOrganism(other);
        List<Segment> all = order.named("OBX");
        return !isSusceptibility
                        && all.stream()
                                .filter(other -> other.equals(obx) || isItsOrganism.test(other))
                                .findFirst()
                                .equals(Optional.of(obx))
                        && all.stream().anyMatch(isItsOrganism)
                ? ResultFacts.Culture.NOTHING
                : ResultFacts.Culture.FINDING;
    }

    private static boolean isOrganism(Segment obx) {
        return !obx.code(2).matches("NM|SN")
                && (MessageContext.codesOf(obx.first(3)).stream().anyMatch(ORGANISMS::contains)
                        || (Stream.of(obx.first(3).text(1), obx.first(3).text(2))
                                        .anyMatch(ORGANISM_WORDS.asPredicate())
                                && !ABOUT_AN_ORGANISM
                                        .matcher(obx.first(3).text(2))
                                        .find()));
    }
}
