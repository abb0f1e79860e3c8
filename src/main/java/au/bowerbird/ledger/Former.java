package au.bowerbird.ledger;

import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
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
                former.add(asCopied(entry));
            }
        }
        if (after.stream().anyMatch(entry -> !isFormer(entry))) {
            gained.stream().filter(Former::isMarkedOld).forEach(entry -> {
                former.add(Traits.key(Traits.CURRENT, entry.traits().answer()));
                former.add(Traits.key(Traits.USUAL, entry.traits().answer()));
                former.add(givenNameToUse(entry));
                former.add(loosely(Traits.CURRENT, entry));
                former.add(loosely(Traits.USUAL, entry));
            });
        }
        for (Entry entry : after) {
            former.removeAll(keysOf(entry));
            if (!isFormer(entry)) {
                former.remove(givenNameToUse(entry));
                former.remove(asCopied(entry));
            }
        }
        return former;
    }

    /** The keys of the answers that a source had as current, and now has only as ended. */
    static Set<String> ended(List<Entry> before, List<Entry> after) {
        Map<Boolean, Set<String>> byEnded = after.stream()
                .collect(Collectors.partitioningBy(
                        entry -> entry.traits().ended(),
                        Collectors.mapping(entry -> entry.traits().answer(), Collectors.toSet())));
        Set<String> ended =
                Sets.difference(byEnded.getOrDefault(true, Set.of()), byEnded.getOrDefault(false, Set.of()));
        return before.stream()
                .filter(entry ->
                        !entry.traits().ended() && ended.contains(entry.traits().answer()))
                .map(entry -> entry.item().key())
                .collect(Collectors.toSet());
    }

    /** Another source may hold a legal name as the name to use. A name to use never stands for the legal one. */
    static List<String> keysOf(Entry entry) {
        String kind = entry.traits().kind();
        return kind.equals(Traits.CURRENT)
                ? List.of(
                        entry.item().key(),
                        loosely(kind, entry),
                        Traits.key(Traits.USUAL, entry.traits().answer()),
                        loosely(Traits.USUAL, entry))
                : List.of(entry.item().key(), loosely(kind, entry));
    }

    /** The keys under which an entry may have been struck out. */
    static List<String> namesOf(Entry entry) {
        boolean isCopiedGivenName = entry.word().isCopy(entry.saying())
                && entry.item().element() instanceof HumanName name
                && !name.hasFamily();
        return List.of(
                entry.item().key(),
                isCopiedGivenName ? asCopied(entry) : loosely(entry.traits().kind(), entry));
    }

    /** Feeds differ on middle names, so a name also goes by its first given name and family name alone. */
    private static String loosely(String kind, Entry entry) {
        return entry.item().element() instanceof HumanName name && name.hasFamily()
                ? Traits.key("loosely " + kind, (firstGiven(name) + " " + name.getFamily()).toLowerCase(Locale.ROOT))
                : entry.item().key();
    }

    /** A copy's preferred name that is a replaced given name. From a source that is no copy, it is the person's choice. */
    private static String asCopied(Entry entry) {
        return Traits.key(
                "copied",
                entry.item().element() instanceof HumanName name
                        ? firstGiven(name).toLowerCase(Locale.ROOT)
                        : "");
    }

    private static String firstGiven(HumanName name) {
        return StringUtils.substringBefore(name.getGivenAsSingleString(), " ");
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
