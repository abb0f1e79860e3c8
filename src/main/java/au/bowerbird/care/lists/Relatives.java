package au.bowerbird.care.lists;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Age;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.portrait.Stamp;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.RelatedPerson;

/** Relatives: an ADT's NK1 segments are its source's whole list, and one whom no source lists becomes inactive. */
@Internal
public record Relatives(Folder folder) {
    private static final String ROSTER = "relatives";

    /**
     * It is stored as JSON, so do not rename its components.
     *
     * @param known each relative's business identifier, by every key that they have had
     * @param lists each source's latest
     */
    record Roster(Map<String, Key> known, Map<String, Listing> lists) {}

    record Listing(long place, long sent, Set<Key> relatives) {}

    public void apply(List<Care.Relative> named, boolean isWholeList) {
        if (named.isEmpty() && !isWholeList) {
            return;
        }
        Roster stored =
                folder.notes(ROSTER, Roster.class, false).stream().findFirst().orElseGet(this::adopted);
        Roster roster = new Roster(new TreeMap<>(stored.known()), new TreeMap<>(stored.lists()));
        List<Care.Relative> sent = named.stream()
                .map(relative -> apartFromNamesake(relative, roster))
                .toList();
        Listing before = roster.lists().getOrDefault(folder.source(), new Listing(0, 0, Set.of()));
        long time = requireNonNullElse(folder.sent(), before.sent());
        boolean isLate = isWholeList && time < before.sent();
        boolean lists = isWholeList && before.place() <= folder.place() && !isLate;
        if (isLate && before.place() <= folder.place()) {
            folder.findings()
                    .conflict(
                            "NK1",
                            "this message is older than its source's last list of relatives, so that list stands");
        }
        Set<Key> dropped = new TreeSet<>();
        before.relatives().forEach(key -> dropped.add(inSight(key, roster)));
        for (Roster merged :
                folder.isUnderRetiredNumber() ? List.<Roster>of() : folder.notes(ROSTER, Roster.class, true)) {
            Optional.ofNullable(merged.lists().get(folder.source()))
                    .filter(listing -> listing.place() < folder.place() && listing.sent() <= time)
                    .ifPresent(listing -> listing.relatives().forEach(key -> dropped.add(inSight(key, merged))));
        }
        sent.forEach(relative -> find(relative, roster).ifPresent(found -> dropped.remove(keyOf(found))));
        Set<Key> listed = new TreeSet<>();
        for (Care.Relative relative : sent) {
            Care.Part<RelatedPerson> part = relative.part();
            RelatedPerson resource = find(relative, roster)
                    .filter(found -> listed.stream()
                            .noneMatch(key -> inSight(key, roster).equals(keyOf(found))))
                    .or(() -> folder.findAll(RelatedPerson.class, List.copyOf(dropped)).stream()
                            .filter(held -> Kinship.isRenamed(relative, held))
                            .findFirst())
                    .orElseGet(() -> folder.find(RelatedPerson.class, part.key())
                            .orElseGet(() -> folder.create(new RelatedPerson(), part.key())));
            dropped.remove(keyOf(resource));
            boolean isKnown = resource.hasMeta();
            boolean isShared = isKnown && keepApartIfAnothers(resource);
            lay(resource, part, lists, isWholeList);
            if ((isLate && isKnown)
                    || folder.save(resource, relative.person(), part.key(), part.field())
                            .isPresent()) {
                Key key = keyFor(resource, part.key(), isShared, roster);
                roster.known().put(part.key(), key);
                listed.add(key);
            }
        }
        if (lists) {
            roster.lists().put(folder.source(), new Listing(folder.place(), time, listed));
            if (!dropped.isEmpty()) {
                roster.lists().values().forEach(listing -> listing.relatives()
                        .forEach(key -> dropped.remove(inSight(key, roster))));
                listedUnderOtherNumbers(stored).forEach(dropped::remove);
            }
            for (RelatedPerson relative : folder.findAll(RelatedPerson.class, List.copyOf(dropped))) {
                keepApartIfAnothers(relative);
                folder.save(relative.setActive(false), "", "NK1");
            }
        }
        folder.putNote(ROSTER, roster);
    }

    /** Sets aside a merged patient's relatives whom the survivor, or an earlier of its merged patients, also has. */
    public void joinDuplicates() {
        Map<String, RelatedPerson> first = new HashMap<>();

        for (Roster roster : folder.notes(ROSTER, Roster.class, true)) {
            roster.known().forEach((name, key) -> {
                for (RelatedPerson relative : folder.findAll(RelatedPerson.class, List.of(key))) {
                    RelatedPerson kept =
                            relative.hasActive() && !relative.getActive() ? null : first.putIfAbsent(name, relative);
                    if (kept != null
                            && !keyOf(kept).equals(key)
                            && !Kinship.isBornApart(kept.getBirthDateElement(), relative)) {
                        folder.keepApart(kept);
                        folder.setAside(relative);
                    }
                }
            });
        }
    }

    /** A merge or an unmerge may have put another copy of a relative in the place of the one that was listed. */
    private Key inSight(Key listed, Roster roster) {
        return Stream.concat(
                        folder.findAll(RelatedPerson.class, List.of(listed)).stream(),
                        Maps.filterValues(roster.known(), listed::equals).keySet().stream()
                                .flatMap(name -> folder.find(RelatedPerson.class, name).stream()))
                .findFirst()
                .map(Relatives::keyOf)
                .orElse(listed);
    }

    /** A source's list under the survivor's number replaces its own earlier ones. One under a retired number does not. */
    private Stream<Key> listedUnderOtherNumbers(Roster own) {
        return folder.notes(ROSTER, Roster.class, true).stream()
                .filter(roster -> !roster.equals(own))
                .flatMap(roster -> roster.lists().entrySet().stream()
                        .filter(listing -> folder.isUnderRetiredNumber()
                                || !listing.getKey().equals(folder.source()))
                        .flatMap(listing -> listing.getValue().relatives().stream())
                        .map(key -> inSight(key, roster)));
    }

    /** During a merge a roster keeps to its own number's copy, even one that only an unmerge would make. */
    private Key keyFor(RelatedPerson relative, String name, boolean isShared, Roster roster) {
        Key known = roster.known().get(name);
        if (known != null) {
            return inSight(known, roster).equals(keyOf(relative)) ? known : keyOf(relative);
        }
        boolean isFoundByName =
                isShared && folder.find(RelatedPerson.class, name).isPresent();
        return keyOf(isFoundByName ? folder.create(new RelatedPerson(), name) : relative);
    }

    /** A relative who came under a merged number goes back to it as they were. */
    private boolean keepApartIfAnothers(RelatedPerson relative) {
        boolean isAnothers = !folder.isOwn(relative);
        if (isAnothers) {
            folder.keepApart(relative);
        }
        return isAnothers;
    }

    private void lay(RelatedPerson resource, Care.Part<RelatedPerson> part, boolean lists, boolean isWholeList) {
        boolean isNew = !resource.hasMeta();
        if (folder.isOvertaken(resource)) {
            return;
        } else if (folder.origin().standing() == Origin.Standing.CURRENT) {
            Overlay.update(resource, part);
        } else {
            Overlay.fillGaps(resource, part, Set.of());
        }
        if ((lists && resource.hasActive()) || (isNew && isWholeList && !lists)) {
            resource.setActive(lists);
        }
    }

    /** A father and a son may share a name, but not also a relationship or a birth date. */
    private Care.Relative apartFromNamesake(Care.Relative sent, Roster roster) {
        Care.Part<RelatedPerson> part = sent.part();
        return find(sent, roster)
                .filter(held -> Kinship.isOtherwiseRelated(sent, held) && Kinship.isBornApart(sent, held))
                .map(namesake -> new Care.Relative(
                        new Care.Part<>(
                                part.key() + "^"
                                        + Age.text(sent.person().birthDate().value()),
                                part.resource(),
                                part.field(),
                                part.cleared()),
                        sent.person()))
                .orElse(sent);
    }

    private Optional<RelatedPerson> find(Care.Relative relative, Roster roster) {
        Key known = roster.known().get(relative.part().key());
        return known == null
                ? folder.find(RelatedPerson.class, relative.part().key())
                : folder.findAll(RelatedPerson.class, List.of(inSight(known, roster))).stream()
                        .findFirst();
    }

    /** An earlier release kept no lists, so the stamps on the relatives' names say who gave them. */
    private Roster adopted() {
        Map<String, Listing> lists = new TreeMap<>();
        for (RelatedPerson relative : folder.all(RelatedPerson.class)) {
            relative.getName().stream()
                    .map(Stamp::of)
                    .filter(stamp -> stamp != null && stamp.standing() == Origin.Standing.CURRENT)
                    .forEach(stamp -> lists.computeIfAbsent(stamp.owner(), unused -> new Listing(0, 0, new TreeSet<>()))
                            .relatives()
                            .add(keyOf(relative)));
        }
        return new Roster(Map.of(), lists);
    }

    private static Key keyOf(RelatedPerson relative) {
        return Key.of(relative.getIdentifierFirstRep());
    }
}
