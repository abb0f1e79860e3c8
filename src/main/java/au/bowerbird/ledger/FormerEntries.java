package au.bowerbird.ledger;

import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.HumanName;
import org.jspecify.annotations.Nullable;

/**
 * Works out one source's names or addresses, and which ones it has replaced. A replaced one is then former for every
 * source. An alias or a postal address has keys of its own, so it neither keeps a main name or address alive nor
 * strikes one out.
 */
final class FormerEntries {
    private static final String SIDE = "side ";
    private static final Set<String> SIDE_USES = Set.of("NICKNAME", "ANONYMOUS", "TEMP", "WORK", "BILLING");

    private final List<ClaimEntry> entries;
    /** A name with no use is the main one if it comes first and none is official. */
    private final @Nullable ClaimEntry mainName;

    FormerEntries(List<ClaimEntry> entries) {
        this.entries = entries;
        this.mainName = mainNameOf(entries);
    }

    private static @Nullable ClaimEntry mainNameOf(List<ClaimEntry> entries) {
        ClaimEntry first = null;
        for (ClaimEntry entry : entries) {
            Traits traits = entry.traits();
            if (!traits.kind().equals(Traits.CURRENT)) {
                continue;
            }
            if (traits.use().equals("OFFICIAL")) {
                return entry;
            }
            if (first == null
                    && traits.use().isEmpty()
                    && !entry.saying().slot().equals("alias")) {
                first = entry;
            }
        }
        return first;
    }

    /**
     * Gives the keys of the entries that the later list has replaced. An entry that is dropped with nothing in its
     * place is only withdrawn.
     */
    Set<String> replacedBy(FormerEntries after) {
        if (entries.isEmpty() && !Iterables.any(after.entries, FormerEntries::isMarkedOld)) {
            return Set.of();
        }
        List<ClaimEntry> gained = after.gainedOver(this);
        Set<String> renewedKinds = new HashSet<>(after.gapsFilledBy(gained));
        Set<String> former = new HashSet<>();
        for (ClaimEntry entry : entries) {
            if (renewedKinds.contains(gapOf(entry))) {
                former.addAll(keysOf(entry));
                former.add(asCopied(entry));
            }
        }
        if (after.entries.stream().anyMatch(entry -> !isFormer(entry))) {
            gained.stream()
                    .filter(FormerEntries::isMarkedOld)
                    .flatMap(entry -> Stream.of(
                            Traits.key(Traits.CURRENT, entry.traits().answer()),
                            Traits.key(Traits.USUAL, entry.traits().answer()),
                            givenNameToUse(entry),
                            loosely(Traits.CURRENT, entry),
                            loosely(Traits.USUAL, entry)))
                    .forEach(key -> former.addAll(inEitherRole(key)));
        }
        for (ClaimEntry entry : after.entries) {
            former.removeAll(after.keysOf(entry));
            if (!isFormer(entry) && !after.isSide(entry)) {
                former.remove(givenNameToUse(entry));
                former.remove(asCopied(entry));
            }
        }
        return former;
    }

    /** The keys of the entries that had a side role, and now have the main one. */
    Set<String> promotedFrom(FormerEntries before) {
        Set<String> had =
                before.entries.stream().map(entry -> entry.item().key()).collect(Collectors.toSet());
        return gainedOver(before).stream()
                .filter(entry -> !isSide(entry) && had.contains(entry.item().key()))
                .flatMap(entry -> keysOf(entry).stream())
                .collect(Collectors.toSet());
    }

    /** The keys of the answers that a source had as current, and now has only as ended. */
    static Set<String> ended(List<ClaimEntry> before, List<ClaimEntry> after) {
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
    List<String> keysOf(ClaimEntry entry) {
        String kind = entry.traits().kind();
        Stream<String> asUsual = kind.equals(Traits.CURRENT)
                ? Stream.of(Traits.key(Traits.USUAL, entry.traits().answer()), loosely(Traits.USUAL, entry))
                : Stream.empty();
        return Stream.concat(Stream.of(entry.item().key(), loosely(kind, entry)), asUsual)
                .flatMap(key -> inRoles(entry, key).stream())
                .toList();
    }

    /** The keys under which an entry may have been struck out. */
    List<String> namesOf(ClaimEntry entry) {
        boolean isCopiedGivenName = entry.word().isCopy(entry.saying())
                && entry.item().element() instanceof HumanName name
                && !name.hasFamily();
        return List.of(
                inRole(entry, entry.item().key()),
                isCopiedGivenName
                        ? asCopied(entry)
                        : inRole(entry, loosely(entry.traits().kind(), entry)));
    }

    /** The gap that an entry may fill. An alias or a postal address leaves that of the main one open. */
    String gapOf(ClaimEntry entry) {
        return inRole(entry, entry.traits().kind());
    }

    List<String> gapsFilled() {
        return gapsFilledBy(entries);
    }

    private List<String> gapsFilledBy(List<ClaimEntry> some) {
        List<String> gaps = new ArrayList<>();
        for (ClaimEntry entry : some) {
            gaps.addAll(inRoles(entry, entry.traits().kind()));
        }
        return gaps;
    }

    static List<String> inEitherRole(String key) {
        return List.of(key, SIDE + key);
    }

    private List<ClaimEntry> gainedOver(FormerEntries before) {
        Set<String> had = before.entries.stream()
                .flatMap(entry -> before.inRoles(entry, entry.item().key()).stream())
                .collect(Collectors.toSet());
        return entries.stream()
                .filter(entry -> !had.contains(inRole(entry, entry.item().key())))
                .toList();
    }

    private String inRole(ClaimEntry entry, String key) {
        return isSide(entry) ? SIDE + key : key;
    }

    /** A main entry speaks for both roles. */
    private List<String> inRoles(ClaimEntry entry, String key) {
        return isSide(entry) ? List.of(SIDE + key) : inEitherRole(key);
    }

    private boolean isSide(ClaimEntry entry) {
        Traits traits = entry.traits();
        return traits.kind().equals(Traits.CURRENT)
                && (SIDE_USES.contains(traits.use())
                        || (entry.item().element() instanceof Address address
                                ? address.getType() == Address.AddressType.POSTAL
                                : traits.use().isEmpty() && !entry.equals(mainName)));
    }

    /** Feeds differ on middle names, so a name also goes by its first given name and family name alone. */
    private static String loosely(String kind, ClaimEntry entry) {
        return entry.item().element() instanceof HumanName name && name.hasFamily()
                ? Traits.key("loosely " + kind, (firstGiven(name) + " " + name.getFamily()).toLowerCase(Locale.ROOT))
                : entry.item().key();
    }

    /** A copy's preferred name that is a replaced given name. From a source that is no copy, it is the person's choice. */
    private static String asCopied(ClaimEntry entry) {
        return Traits.key(
                "copied",
                entry.item().element() instanceof HumanName name
                        ? firstGiven(name).toLowerCase(Locale.ROOT)
                        : "");
    }

    private static String firstGiven(HumanName name) {
        return StringUtils.substringBefore(name.getGivenAsSingleString(), " ");
    }

    private static boolean isFormer(ClaimEntry entry) {
        return entry.traits().kind().equals(Traits.FORMER);
    }

    /** NOUSE, BAD or BA. A maiden name may still be in use. */
    private static boolean isMarkedOld(ClaimEntry entry) {
        return entry.traits().use().equals("OLD");
    }

    /** A name to use may be only a given name. */
    private static String givenNameToUse(ClaimEntry entry) {
        String given = entry.item().element() instanceof HumanName name ? name.getGivenAsSingleString() : "";
        return Traits.key(Traits.USUAL, given.toLowerCase(Locale.ROOT));
    }
}
