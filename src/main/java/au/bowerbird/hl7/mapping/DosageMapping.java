package au.bowerbird.hl7.mapping;

import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A medicine order's dose, route, timing and instructions, as one text in its sender's own words. */
record DosageMapping(OrderSegments order, Segment orc) {
    /** A dose in one of these holds for whichever product the pharmacy chooses. */
    private static final Pattern OF_ANY_PRODUCT = Pattern.compile("(?i).* (g|mg|mcg|ug|micrograms?|units?|iu|mmol)");

    String text() {
        Segment rxo = order.first("RXO").orElse(null);
        Segment rxe = order.first("RXE").orElse(null);
        String ordered = rxo == null ? "" : dose(rxo, 2);
        boolean holds = rxo == null
                || rxe == null
                || OF_ANY_PRODUCT.matcher(ordered).matches()
                || rxe.text(2).isEmpty()
                || rxe.text(2).equals(rxo.text(1));
        return MessageContext.joined(
                ", ",
                MessageContext.firstOf(rxe == null ? "" : dose(rxe, 3), holds ? ordered : ""),
                encoded("RXR").stream()
                        .map(rxr -> words(rxr, 1))
                        .filter(route -> !route.isEmpty())
                        .distinct()
                        .collect(Collectors.joining(" or ")),
                timing(rxe),
                MessageContext.firstOf(rxe == null ? "" : words(rxe, 7), rxo == null ? "" : words(rxo, 7)));
    }

    static String words(Segment segment, int field) {
        return each(segment, field, cwe -> MessageContext.coded(cwe).words());
    }

    /** Reads a dose from three fields in a row: the least amount, the most, and the unit. */
    private static String dose(Segment rx, int field) {
        String amount = MessageContext.joined("-", rx.text(field), rx.text(field + 1));
        return amount.isEmpty() ? "" : MessageContext.joined(" ", amount, words(rx, field + 2));
    }

    /** Gives the segments of this name that follow the RXE. If there are none, it gives the prescriber's. */
    private List<Segment> encoded(String name) {
        List<Segment> own = order.first("RXE")
                .map(rxe -> new OrderSegments(order.after(rxe)).named(name))
                .orElse(List.of());
        return own.isEmpty() ? order.named(name) : own;
    }

    /** Reads the timing from TQ1, else RXE-1, else ORC-7. */
    private String timing(@Nullable Segment rxe) {
        Stream<String> steps = order.first("TQ1").isPresent()
                ? encoded("TQ1").stream().map(DosageMapping::step)
                : (rxe != null && !rxe.first(1).isEmpty() ? rxe.repeats(1) : orc.repeats(7))
                        .stream().map(DosageMapping::step);
        return steps.filter(step -> !step.isEmpty()).collect(Collectors.joining("; "));
    }

    private static String step(Segment tq1) {
        return MessageContext.joined(
                " ",
                quantity(tq1.first(2)),
                each(tq1, 3, rpt -> MessageContext.coded(rpt.part(1)).words()),
                labelled("at", each(tq1, 4, Value::text)),
                labelled("every", each(tq1, 5, DosageMapping::amount)),
                labelled("for", amount(tq1.first(6))),
                labelled("from", tq1.text(7)),
                labelled("until", tq1.text(8)),
                each(tq1, 9, priority -> priority.text().startsWith("PRN") ? priority.text() : ""),
                tq1.prose(10),
                tq1.prose(11),
                labelled("total doses", tq1.text(14)));
    }

    private static String step(Value tq) {
        return MessageContext.joined(
                " ",
                quantity(tq.part(1)),
                tq.part(2).text(1),
                labelled("at", tq.part(2).text(2)),
                labelled("for", tq.text(3)),
                labelled("from", tq.text(4)),
                labelled("until", tq.text(5)),
                tq.text(6).contains("PRN") ? tq.text(6) : "",
                tq.text(7),
                tq.text(8),
                labelled("total doses", tq.text(12)));
    }

    /** A bare 1 is only HL7's default. */
    private static String quantity(Value cq) {
        return amount(cq).equals("1") ? "" : labelled("x", amount(cq));
    }

    private static String amount(Value cq) {
        return MessageContext.joined(" ", cq.text(1), cq.text(2));
    }

    private static String labelled(String label, String value) {
        return value.isEmpty() ? "" : label + " " + value;
    }

    private static String each(Segment segment, int field, Function<Value, String> read) {
        return segment.repeats(field).stream()
                .map(read)
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(" "));
    }
}
