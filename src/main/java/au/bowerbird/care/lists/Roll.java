package au.bowerbird.care.lists;

import au.bowerbird.care.Age;
import au.bowerbird.care.Overlay;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Occurrences;
import com.google.common.collect.Maps;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;

/**
 * The ledger's note on one of a patient's lists: what each source last said of each item. It is stored as JSON, so do
 * not rename its components.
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
     * One item of the list, such as an allergy, with what each source has said of it.
     *
     * @param opened the place of the first record that gave it
     * @param claims by source. One that lists the item under several ids has a claim for each, named by {@link #claimName}.
     * @param written what we last made of the claims, as JSON, or empty
     */
    record Member(long opened, Map<String, Said> claims, String written) {
        boolean isKnownAs(ItemIdentity sent, boolean whateverItsDetail) {
            return claims.values().stream()
                    .map(Said::identity)
                    .anyMatch(held -> sent.sharesANameWith(held, whateverItsDetail)
                            && (sent.time().isEmpty()
                                    || held.time().isEmpty()
                                    || Age.of(sent.time(), held.time()) == Age.SAME));
        }

        /** Editable. */
        Map<String, Said> claimsOf(String source) {
            return Maps.filterKeys(claims, name -> isOf(name, source));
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
        boolean stands() {
            return state == Listed.State.STANDS || state == Listed.State.DENIES;
        }

        Said inVisit(Class<? extends DomainResource> type, Reference visit) {
            DomainResource content = Overlay.read(type, json);
            content.setProperty("encounter", visit);
            return new Said(identity, list, state, Overlay.write(content), since, last, merged);
        }

        Said in(Listed.State next, Heard now, boolean afterAMerge) {
            return new Said(identity, list, next, json, since, now, afterAMerge);
        }
    }

    /**
     * Returns a copy that may be edited. A sender that has gained a source file has its claims moved to its new name.
     */
    Roll copy(String formerSource, String source) {
        Roll copy = new Roll(new TreeMap<>(), renamed(wholeLists, formerSource, source));
        copy.wholeLists.replaceAll((name, lists) -> new TreeMap<>(lists));
        entries.forEach((key, entry) -> copy.entries.put(
                key, new Member(entry.opened(), renamed(entry.claims(), formerSource, source), entry.written())));
        return copy;
    }

    String freeKey(String first) {
        return Stream.concat(Stream.of(first), Occurrences.from(first, 2))
                .filter(key -> !entries.containsKey(key))
                .findFirst()
                .orElseThrow();
    }

    static String claimName(String source, String id) {
        return id.isEmpty() ? source : source + " " + id;
    }

    private static boolean isOf(String claimName, String source) {
        return StringUtils.substringBefore(claimName, " ").equals(source);
    }

    private static <T> Map<String, T> renamed(Map<String, T> byName, String former, String source) {
        Map<String, T> renamed = new TreeMap<>(Maps.filterKeys(byName, name -> !isOf(name, former)));
        Maps.filterKeys(byName, name -> isOf(name, former))
                .forEach((name, value) -> renamed.putIfAbsent(source + name.substring(former.length()), value));
        return renamed;
    }
}
