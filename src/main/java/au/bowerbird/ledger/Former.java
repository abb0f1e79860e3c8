package au.bowerbird.ledger;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.HumanName;

/** The names and addresses that a source has put behind it, which are then former for every source. */
final class Former {
    private Former() {}

    /** Their keys. An entry that is dropped with nothing in its place is only withdrawn. */
    static Set<String> between(List<Entry> before, List<Entry> after) {
        Set<String> had = before.stream().map(entry -> entry.item().key()).collect(Collectors.toSet());
        List<Entry> gained = after.stream()
                .filter(entry -> !had.contains(entry.item().key()))
                .toList();
        Set<String> renewedKinds =
                gained.stream().map(entry -> entry.traits().kind()).collect(Collectors.toSet());
        Set<String> former = new HashSet<>();
        for (Entry entry : before) {
            if (renewedKinds.contains(entry.traits().kind())) {
                former.addAll(keysOf(entry));
            }
        }
        if (after.stream().anyMatch(entry -> !isFormer(entry))) {
            gained.stream().filter(Former::isMarkedOld).forEach(entry -> {
                former.add(Traits.key(Traits.CURRENT, entry.traits().answer()));
                former.add(Traits.key(Traits.USUAL, entry.traits().answer()));
                former.add(givenNameToUse(entry));
            });
        }
        for (Entry entry : after) {
            former.removeAll(keysOf(entry));
            if (!isFormer(entry)) {
                former.remove(givenNameToUse(entry));
            }
        }
        return former;
    }

    /** Another source may hold a legal name as the name to use. A name to use never stands for the legal one. */
    static List<String> keysOf(Entry entry) {
        return entry.traits().kind().equals(Traits.CURRENT)
                ? List.of(
                        entry.item().key(),
                        Traits.key(Traits.USUAL, entry.traits().answer()))
                : List.of(entry.item().key());
    }

    private static boolean isFormer(Entry entry) {
        return entry.traits().kind().equals(Traits.FORMER);
    }

    /** NOUSE, BAD or BA. A maiden name may still be in use. */
    private static boolean isMarkedOld(Entry entry) {
        return entry.traits().use().equals("OLD");
    }

    /** A name to use may be only a given name. */
    private static String givenNameToUse(Entry entry) {
        String given = entry.item().element() instanceof HumanName name ? name.getGivenAsSingleString() : "";
        return Traits.key(Traits.USUAL, given.toLowerCase(Locale.ROOT));
    }
}
