package au.bowerbird.validation.fhirpath;

import au.bowerbird.validation.tree.Node;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Objects;

/** Compares integers, and the ends of periods and ranges. Ends that are not plainly in order are unsure. */
final class Order {
    private static final DateTimeFormatter SORTABLE = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS");

    private Order() {}

    static boolean isAtMost(List<Object> first, List<Object> second) {
        if (!(first.get(0) instanceof Node low && second.get(0) instanceof Node high)) {
            return Values.integer(first) <= Values.integer(second);
        }
        try {
            if (timesAreInOrder(low, high) || quantitiesAreInOrder(low, high)) {
                return true;
            }
            throw new Unsure();
        } catch (DateTimeException | NumberFormatException e) {
            throw new Unsure();
        }
    }

    /** Of two times with different precisions, the order is known only if they differ in the part that both have. */
    private static boolean timesAreInOrder(Node start, Node end) {
        if (!start.is("dateTime") || !end.is("dateTime")) {
            return false;
        }
        String first = inUtc(Values.valueOf(start));
        String second = inUtc(Values.valueOf(end));
        int shared = Math.min(first.length(), second.length());
        return first.equals(second) || first.substring(0, shared).compareTo(second.substring(0, shared)) < 0;
    }

    private static String inUtc(String time) {
        return time.contains("T")
                ? OffsetDateTime.parse(time)
                        .withOffsetSameInstant(ZoneOffset.UTC)
                        .format(SORTABLE)
                : time;
    }

    private static boolean quantitiesAreInOrder(Node low, Node high) {
        return low.is("Quantity")
                && high.is("Quantity")
                && Objects.equals(low.valueOf("unit"), high.valueOf("unit"))
                && Objects.equals(low.valueOf("code"), high.valueOf("code"))
                && new BigDecimal(Values.valueOf(low.child("value")))
                                .compareTo(new BigDecimal(Values.valueOf(high.child("value"))))
                        <= 0;
    }
}
