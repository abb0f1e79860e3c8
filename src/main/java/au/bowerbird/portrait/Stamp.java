package au.bowerbird.portrait;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin.Standing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hl7.fhir.r4.model.Element;
import org.jspecify.annotations.Nullable;

/**
 * Who supplied an element, kept in its id as {@code bb.OWNER.STANDING.SLOT.NUMBER[.INSTANCE]}. An element with no
 * stamp is another writer's. Stamps stay on the server, so this form never changes.
 *
 * @param slot the field that it came from
 * @param instance a digest of the sender's own id for it, or empty
 */
@Internal
public record Stamp(String owner, Standing standing, String slot, String instance) {
    private static final Pattern FORM = Pattern.compile("bb\\.([\\w-]+)\\.([mtc])\\.([a-z-]+)\\.\\d+(?:\\.(\\w+))?");
    private static final Map<Standing, String> LETTERS =
            Map.of(Standing.CURRENT, "m", Standing.EXTRACT, "t", Standing.COPY, "c");

    /** Nearly all ids are among the same few, and each is read many times for every record. */
    private static final Map<String, Stamp> BY_ID = new ConcurrentHashMap<>();

    private static final int MOST_REMEMBERED = 10_000;

    public static @Nullable Stamp of(Element element) {
        String id = element.getId();
        if (id == null) {
            return null;
        }
        Stamp known = BY_ID.get(id);
        return known != null
                ? known
                : BY_ID.size() < MOST_REMEMBERED ? BY_ID.computeIfAbsent(id, Stamp::read) : read(id);
    }

    private static @Nullable Stamp read(String text) {
        Matcher id = FORM.matcher(text);
        if (!id.matches()) {
            return null;
        }
        Standing standing =
                id.group(2).equals("m") ? Standing.CURRENT : id.group(2).equals("t") ? Standing.EXTRACT : Standing.COPY;
        return new Stamp(id.group(1), standing, id.group(3), requireNonNullElse(id.group(4), ""));
    }

    static String instanceOf(String sendersId) {
        return sendersId.isEmpty()
                ? ""
                : UUID.nameUUIDFromBytes(sendersId.getBytes(UTF_8)).toString().substring(0, 8);
    }

    public static boolean is(Element element, Predicate<Stamp> test) {
        Stamp stamp = of(element);
        return stamp != null && test.test(stamp);
    }

    /** Numbers the stamps of a list, since FHIR wants each id unique in its resource. */
    public static void number(List<? extends Element> list) {
        Map<Stamp, Integer> seen = new HashMap<>();
        for (Element element : list) {
            Stamp stamp = of(element);
            if (stamp != null) {
                element.setId(stamp.id(seen.merge(stamp, 1, Integer::sum)));
            }
        }
    }

    public <T extends Element> T put(T element) {
        element.setId(id(1));
        return element;
    }

    private String id(int number) {
        return "bb." + owner + "." + LETTERS.get(standing) + "." + slot + "." + number
                + (instance.isEmpty() ? "" : "." + instance);
    }
}
