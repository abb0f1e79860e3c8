package au.bowerbird.merge.directory;

import static java.util.Objects.requireNonNull;

import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Party;
import au.bowerbird.change.Refusal;
import au.bowerbird.merge.BusinessKeys;
import au.bowerbird.merge.Draft;
import au.bowerbird.merge.Layer;
import au.bowerbird.merge.Target;
import au.bowerbird.portrait.Stamp;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.PractitionerRole;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.ResourceFactory;

/**
 * The practitioners, organisations and places that all patients share. One is found by an identifier, never by its name.
 * A record that only mentions one creates it or fills its gaps, so that it is not rewritten for every message.
 */
@Internal
public record Directory(Draft draft) {

    public static void prefetch(Layer layer, List<Party> parties) {
        Map<String, Set<Key>> wanted = new TreeMap<>();
        for (Party party : parties) {
            wanted.computeIfAbsent(party.resource().fhirType(), unused -> new TreeSet<>())
                    .addAll(keysOf(party));
            party.roles().forEach(role -> wanted.computeIfAbsent(role.fhirType(), unused -> new TreeSet<>())
                    .addAll(party.roleKeys()));
        }
        wanted.forEach(layer::find);
    }

    /** Creates or updates a party, and gives the reference that its mentions should have. */
    Optional<String> introduce(Party party) {
        List<PractitionerRole> roles = draft.supplier().origin().sends("PractitionerRole") ? party.roles() : List.of();
        Optional<DomainResource> found = enter(party, roles);
        List<DomainResource> theirRoles = found.stream()
                .flatMap(person -> roles.stream().flatMap(role -> enter(role, person, party).stream()))
                .toList();
        return theirRoles.stream().findFirst().or(() -> found).map(Layer::referenceTo);
    }

    private Optional<DomainResource> enter(Party party, List<PractitionerRole> roles) {
        DomainResource sent = party.resource();
        List<DomainResource> holders = new ArrayList<>();
        party.keys().forEach(key -> holders.addAll(holding(sent.fhirType(), key)));
        roles.forEach(role -> stored(role).flatMap(this::personIn).ifPresent(holders::add));
        keysOf(party).forEach(key -> holders.addAll(holding(sent.fhirType(), key)));
        PartyMatch resemblance = new PartyMatch(draft, party);
        List<DomainResource> fitting = holders.stream()
                .filter(resemblance::fits)
                .sorted(Comparator.comparing(holder -> !resemblance.isCertain(holder)))
                .toList();
        Key first = keysOf(party).get(0);
        if (fitting.isEmpty()) {
            boolean isTaken = party.keys().isEmpty()
                    ? !holders.isEmpty()
                    : draft.layer().alike(sent.fhirType(), first).isPresent();
            if (isTaken && party.person() != null && !party.keys().isEmpty()) {
                draft.findings()
                        .conflict(
                                party.field(),
                                "another practitioner on the server has this number, so this one is kept apart");
                return create(
                        party,
                        BusinessKeys.of(
                                sent.fhirType(),
                                first,
                                Integer.toString(holding(sent.fhirType(), first).size())));
            }
            return isTaken
                    ? unlinked(party, "its number is that of another " + sent.fhirType() + " on the server")
                    : create(party, first);
        }
        DomainResource found = fitting.get(0);
        if (!resemblance.isCertain(found) && fitting.stream().anyMatch(other -> PartyMatch.differ(found, other))) {
            return unlinked(party, "several different " + sent.fhirType() + " resources have its number");
        }
        DomainResource news = sent.copy();
        Overlay.identifiers(news).stream()
                .filter(id -> fitting.stream()
                        .anyMatch(holder -> Target.keysOf(holder).contains(Key.of(id))))
                .forEach(id -> news.removeChild("identifier", id));
        return party.person() == null && !isOurs(found)
                ? Optional.of(found)
                : save(found.copy(), news, party, first).or(() -> Optional.of(found));
    }

    /** A bare number is too little to make a practitioner of, and may be a name in the wrong place. */
    private Optional<DomainResource> create(Party party, Key first) {
        if (party.person() == null && party.resource() instanceof Practitioner sent && !sent.hasName()) {
            return Optional.empty();
        }
        return save(blank(party.resource(), first), party.resource().copy(), party, first);
    }

    private Optional<DomainResource> save(DomainResource resource, DomainResource news, Party party, Key key) {
        if (!isOurs(resource)) {
            news.setMeta(null);
        }
        if (party.person() != null) {
            new Staff(draft).update((Practitioner) resource, news, party.person());
            draft.save(resource, key, party.field());
            return Optional.of(resource);
        }
        if (news instanceof Practitioner mentioned) {
            // So that a staff record's name takes its place.
            mentioned.getName().forEach(new Stamp(draft.supplier().owner(), Origin.Standing.COPY, "name", "")::put);
        }
        Overlay.fillGaps(resource, new Care.Part<>("", news, ""), Set.of());
        return Optional.of(resource).filter(unused -> draft.saveOrLeaveOut(resource, key, party.field()));
    }

    /** Gives nothing if the provider number is someone else's. */
    private Optional<DomainResource> enter(PractitionerRole sent, DomainResource person, Party party) {
        Key key = Target.keysOf(sent).get(0);
        PractitionerRole stored = stored(sent).orElse(null);
        DomainResource before = stored == null ? null : personIn(stored).orElse(null);
        boolean moves = before != null && !before.getIdPart().equals(person.getIdPart());
        if ((stored == null && draft.layer().alike(sent.fhirType(), key).isPresent())
                || (moves && !(isOurs(requireNonNull(stored)) && isOnlyItsRoles(requireNonNull(before), party)))) {
            draft.findings()
                    .conflict(
                            party.field(),
                            "a provider number is that of another practitioner on the server, so it is not linked");
            return Optional.empty();
        } else if (stored != null && !isOurs(stored) && party.person() == null) {
            return Optional.of(stored);
        }
        if (moves) {
            draft.saveOrLeaveOut(((Practitioner) requireNonNull(before)).copy().setActive(false), key, party.field());
        }
        PractitionerRole role = stored == null ? (PractitionerRole) blank(sent, key) : stored.copy();
        Care.Part<DomainResource> news = new Care.Part<>(
                "",
                (DomainResource)
                        sent.copy().setMeta(stored == null ? sent.getMeta().copy() : null),
                "");
        if (party.person() != null && new Staff(draft).isLatestOn(person)) {
            Overlay.update(role, news);
        } else {
            Overlay.fillGaps(role, news, Set.of());
        }
        role.getPractitioner().setReference(Layer.referenceTo(person));
        return draft.saveOrLeaveOut(role, key, party.field()) ? Optional.of(role) : Optional.ofNullable(stored);
    }

    /** We made it for want of any other number, and a message has now shown who it is. */
    private boolean isOnlyItsRoles(DomainResource practitioner, Party party) {
        return isOurs(practitioner)
                && Target.keysOf(practitioner).size() == 1
                && new PartyMatch(draft, party).fits(practitioner);
    }

    private Optional<DomainResource> unlinked(Party party, String cause) {
        if (party.person() != null) {
            throw new Refusal(Refusal.Reason.BAD_VALUE, party.field(), cause);
        }
        draft.findings().conflict(party.field(), cause + ", so it is named and not linked");
        return Optional.empty();
    }

    /**
     * Finds the resources that have this key. Another writer may have doubled one, so they come in the same order on
     * every node.
     */
    private List<DomainResource> holding(String type, Key key) {
        return draft.layer().find(type, List.of(key)).stream()
                .map(DomainResource.class::cast)
                .sorted(Comparator.comparing(Resource::getIdPart))
                .toList();
    }

    private Optional<PractitionerRole> stored(PractitionerRole sent) {
        return holding(sent.fhirType(), Target.keysOf(sent).get(0)).stream()
                .findFirst()
                .map(PractitionerRole.class::cast);
    }

    private Optional<DomainResource> personIn(PractitionerRole role) {
        return draft.follow(role.getPractitioner(), "Practitioner").map(DomainResource.class::cast);
    }

    /** Lists a party's own keys, and then those of a practitioner who was created with only a provider number. */
    private static List<Key> keysOf(Party party) {
        return Stream.concat(
                        party.keys().stream(),
                        party.roleKeys().stream().map(key -> BusinessKeys.of("Practitioner", key, "")))
                .toList();
    }

    /** It has an identifier of ours, which marks it as one that we may add to. */
    private static DomainResource blank(DomainResource like, Key first) {
        Key own = BusinessKeys.isOurs(first) ? first : BusinessKeys.of(like.fhirType(), first, "");
        DomainResource blank =
                (DomainResource) ResourceFactory.createResource(like.fhirType()).setId(own.value());
        Overlay.identifiers(like).forEach(id -> blank.setProperty("identifier", id.copy()));
        blank.setProperty("identifier", new Identifier().setSystem(own.system()).setValue(own.value()));
        return blank;
    }

    private static boolean isOurs(Resource resource) {
        return BusinessKeys.of(resource).isPresent();
    }
}
