package au.bowerbird.care;

import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The ledger's note on one of a patient's lists: what each source last said of each item. The journal stores the names
 * of its parts.
 *
 * @param entries by the key of each item's resource
 * @param wholeLists when each source last gave each of its lists in full, by source and then list
 */
record Roll(Map<String, Member> entries, Map<String, Map<String, Heard>> wholeLists) {
    static final Roll EMPTY = new Roll(Map.of(), Map.of());

    /** A record's place in the order of arrival, and when it was sent. */
    record Heard(long place, long sent) {
        static final Comparator<Heard> ORDER =
                Comparator.comparingLong(Heard::sent).thenComparingLong(Heard::place);

        boolean outdates(Heard other) {
            return place > other.place || (place < other.place && sent > other.sent);
        }
    }

    /**
     * One item.
     *
     * @param opened the place of the first record that gave it
     * @param written what we last made of the claims, as JSON, or empty
     */
    record Member(long opened, Map<String, Said> claims, String written) {
        boolean isKnownAs(ItemIdentity identity) {
            return claims.values().stream().anyMatch(claim -> claim.isKnownAs(identity));
        }
    }

    /**
     * One source's word on one item.
     *
     * @param json all that it has said of the item
     * @param since when that last changed, since a repeat is no news
     * @param merged it came after a merge, so it also speaks for the patient's other numbers
     */
    record Said(
            ItemIdentity identity,
            String list,
            Listed.State state,
            String json,
            Heard since,
            Heard last,
            boolean merged) {
        boolean isKnownAs(ItemIdentity sent) {
            return sent.sharesANameWith(identity)
                    && (sent.time().isEmpty()
                            || identity.time().isEmpty()
                            || Age.of(sent.time(), identity.time()) == Age.SAME);
        }

        boolean stands() {
            return state == Listed.State.STANDS || state == Listed.State.DENIES;
        }

        Said in(Listed.State next, Heard now, boolean afterAMerge) {
            return new Said(identity, list, next, json, since, now, afterAMerge);
        }
    }

    /** One to edit. A sender that has gained a source file has its claims under its new name. */
    Roll copy(String formerSource, String source) {
        Roll copy = new Roll(new TreeMap<>(), renamed(wholeLists, formerSource, source));
        copy.wholeLists.replaceAll((name, lists) -> new TreeMap<>(lists));
        entries.forEach((key, entry) -> copy.entries.put(
                key, new Member(entry.opened(), renamed(entry.claims(), formerSource, source), entry.written())));
        return copy;
    }

    private static <T> Map<String, T> renamed(Map<String, T> bySource, String former, String source) {
        Map<String, T> renamed = new TreeMap<>(bySource);
        Optional.ofNullable(renamed.remove(former)).ifPresent(value -> renamed.putIfAbsent(source, value));
        return renamed;
    }
}
