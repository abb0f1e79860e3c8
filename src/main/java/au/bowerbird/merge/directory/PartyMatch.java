package au.bowerbird.merge.directory;

import au.bowerbird.change.Key;
import au.bowerbird.change.Party;
import au.bowerbird.change.Person;
import au.bowerbird.change.Uris;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Target;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.Resource;

/** Whether a stored practitioner, organisation or place that has one of a party's numbers is that party. */
record PartyMatch(Draft draft, Party party) {
    /** Nobody has two numbers in any of these. */
    private static final Set<String> ONE_EACH = Set.of(Uris.HPI_I, Uris.HPI_O, Uris.NATA, Uris.URI_SYSTEM);

    boolean fits(DomainResource holder) {
        return !differ(party.resource(), holder)
                && (isCertain(holder) || !(holder instanceof Practitioner known) || hasTheNameOf(known));
    }

    /**
     * A match is certain when it is by a number that nobody else can have. For a staff record, it is also certain by
     * the number under which an earlier staff record came.
     */
    boolean isCertain(DomainResource holder) {
        return !Collections.disjoint(uniqueNumbers(party.resource()), uniqueNumbers(holder))
                || (party.person() != null
                        && new Staff(draft).knows(holder)
                        && (party.keys().isEmpty() || !Collections.disjoint(party.keys(), Target.keysOf(holder))));
    }

    static boolean differ(Resource one, Resource other) {
        Map<String, List<Key>> theirs = bySystem(uniqueNumbers(other));
        return !theirs.isEmpty()
                && bySystem(uniqueNumbers(one)).entrySet().stream()
                        .anyMatch(ours -> Collections.disjoint(
                                ours.getValue(), theirs.getOrDefault(ours.getKey(), ours.getValue())));
    }

    /**
     * Senders reuse a local number, as for a locum, so a mention by one needs the whole name. Under a provider number, or
     * in a staff record, one part of a name may have changed.
     */
    private boolean hasTheNameOf(Practitioner holder) {
        Person staff = party.person();
        List<HumanName> sent = staff == null
                ? ((Practitioner) party.resource()).getName()
                : staff.names().stream()
                        .flatMap(names -> names.values().stream())
                        .toList();
        List<HumanName> known = new Staff(draft).namesOf(holder);
        boolean mayBeRenamed = staff != null || !party.roles().isEmpty();
        return sent.isEmpty()
                || known.isEmpty()
                || sent.stream().anyMatch(name -> known.stream().anyMatch(other -> {
                    boolean sameFamily =
                            name.getFamily() != null && name.getFamily().equalsIgnoreCase(other.getFamily());
                    String given = firstGiven(name);
                    String otherGiven = firstGiven(other);
                    return mayBeRenamed
                            ? sameFamily || (given.length() > 1 && given.equals(otherGiven))
                            : sameFamily && (given.startsWith(otherGiven) || otherGiven.startsWith(given));
                }));
    }

    private static String firstGiven(HumanName name) {
        return StringUtils.substringBefore(name.getGivenAsSingleString(), " ")
                .replace(".", "")
                .toLowerCase(Locale.ROOT);
    }

    private static Map<String, List<Key>> bySystem(List<Key> keys) {
        return keys.stream().collect(Collectors.groupingBy(Key::system));
    }

    private static List<Key> uniqueNumbers(Resource resource) {
        return Target.keysOf(resource).stream()
                .filter(key -> ONE_EACH.contains(key.system()))
                .toList();
    }
}
