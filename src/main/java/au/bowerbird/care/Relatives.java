package au.bowerbird.care;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Care;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.ledger.Traits;
import au.bowerbird.portrait.Stamp;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.RelatedPerson;

/** Relatives: an ADT's NK1 segments are its source's whole list, and one whom no source lists becomes inactive. */
record Relatives(Folder folder) {
    private static final String ROSTER = "relatives";

    /**
     * The journal stores the names of these parts.
     *
     * @param known each relative's business identifier, by every key that they have had
     * @param lists each source's latest
     */
    record Roster(Map<String, Key> known, Map<String, Listing> lists) {}

    record Listing(long place, Set<Key> relatives) {}

    void apply(List<Care.Relative> sent, boolean isWholeList) {
        if (sent.isEmpty() && !isWholeList) {
            return;
        }
        Roster stored =
                folder.notes(ROSTER, Roster.class, false).stream().findFirst().orElseGet(this::adopted);
        Roster roster = new Roster(new TreeMap<>(stored.known()), new TreeMap<>(stored.lists()));
        Listing before = roster.lists().getOrDefault(folder.source(), new Listing(0, Set.of()));
        boolean lists = isWholeList && before.place() <= folder.place();
        Set<Key> dropped = new TreeSet<>(before.relatives());
        sent.forEach(relative -> find(relative, roster).ifPresent(found -> dropped.remove(keyOf(found))));
        Set<Key> listed = new TreeSet<>();
        for (Care.Relative relative : sent) {
            Care.Part<RelatedPerson> part = relative.part();
            RelatedPerson resource = find(relative, roster)
                    .filter(found -> !listed.contains(keyOf(found)))
                    .or(() -> folder.findAll(RelatedPerson.class, List.copyOf(dropped)).stream()
                            .filter(held -> isRenamed(relative, held))
                            .findFirst())
                    .orElseGet(() -> folder.find(RelatedPerson.class, part.key())
                            .orElseGet(() -> folder.create(new RelatedPerson(), part.key())));
            dropped.remove(keyOf(resource));
            lay(resource, part, lists, isWholeList);
            if (folder.save(resource, relative.person(), part.key(), part.field())
                    .isPresent()) {
                roster.known().put(part.key(), keyOf(resource));
                listed.add(keyOf(resource));
            }
        }
        if (lists) {
            roster.lists().put(folder.source(), new Listing(folder.place(), listed));
            roster.lists().values().forEach(listing -> dropped.removeAll(listing.relatives()));
            folder.findAll(RelatedPerson.class, List.copyOf(dropped))
                    .forEach(relative -> folder.save(relative.setActive(false), "", "NK1"));
        }
        folder.putNote(ROSTER, roster);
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

    private Optional<RelatedPerson> find(Care.Relative relative, Roster roster) {
        Key known = roster.known().get(relative.part().key());
        return known == null
                ? folder.find(RelatedPerson.class, relative.part().key())
                : folder.findAll(RelatedPerson.class, List.of(known)).stream().findFirst();
    }

    /** An earlier release kept no lists, so the stamps on the relatives' names say who gave them. */
    private Roster adopted() {
        Map<String, Listing> lists = new TreeMap<>();
        for (RelatedPerson relative : folder.all(RelatedPerson.class)) {
            relative.getName().stream()
                    .map(Stamp::of)
                    .filter(stamp -> stamp != null && stamp.standing() == Origin.Standing.CURRENT)
                    .forEach(stamp -> lists.computeIfAbsent(stamp.owner(), unused -> new Listing(0, new TreeSet<>()))
                            .relatives()
                            .add(keyOf(relative)));
        }
        return new Roster(Map.of(), lists);
    }

    /** The same relationship, and a name that was corrected. A family name alone is no evidence: it may be a sibling's. */
    private static boolean isRenamed(Care.Relative sent, RelatedPerson held) {
        List<CodeableConcept> relationship = sent.part().resource().getRelationship();
        HumanName name = sent.person().names().stream()
                .flatMap(entries -> entries.values().stream())
                .findFirst()
                .orElseGet(HumanName::new);
        if (!relationship.isEmpty()
                && held.hasRelationship()
                && !new Answer(relationship.get(0)).sameAs(new Answer(held.getRelationshipFirstRep()))) {
            return false;
        }
        DateType born = sent.person().birthDate().value();
        if (born != null
                && held.getBirthDateElement().hasValue()
                && !born.getValueAsString().equals(held.getBirthDateElement().getValueAsString())) {
            return false;
        }
        boolean samePhone = sent.person().telecoms().stream()
                .flatMap(entries -> entries.values().stream())
                .anyMatch(phone -> held.getTelecom().stream().anyMatch(other -> Traits.of(other)
                        .answer()
                        .equals(Traits.of(phone).answer())));
        return !held.hasName()
                || held.getName().stream().anyMatch(other -> {
                    String given = firstGiven(name);
                    String otherGiven = firstGiven(other);
                    boolean sameFamily = StringUtils.equalsIgnoreCase(name.getFamily(), other.getFamily());
                    boolean isMisspelt = given.startsWith(otherGiven)
                            || otherGiven.startsWith(given)
                            || (given.charAt(0) == otherGiven.charAt(0)
                                    && (samePhone
                                            || LevenshteinDistance.getDefaultInstance()
                                                            .apply(given, otherGiven)
                                                    == 1));
                    return (!given.isEmpty() && given.equals(otherGiven)) || (sameFamily && isMisspelt);
                });
    }

    private static String firstGiven(HumanName name) {
        return StringUtils.substringBefore(name.getGivenAsSingleString(), " ").toLowerCase(Locale.ROOT);
    }

    private static Key keyOf(RelatedPerson relative) {
        return Key.of(relative.getIdentifierFirstRep());
    }
}
