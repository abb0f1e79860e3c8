package au.bowerbird.care.lists;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.care.lists.Roll.Member;
import au.bowerbird.care.lists.Roll.Said;
import au.bowerbird.care.orders.Orders;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Uris;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeType;
import org.hl7.fhir.r4.model.Condition;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ResourceFactory;
import org.jspecify.annotations.Nullable;

/**
 * A patient's allergies, diagnoses and the like. Each resource is derived from every source's claims on it, under all
 * the numbers that merges have joined, so an unmerge only has to derive them again.
 */
@Internal
public record ClinicalLists(Folder folder) {
    private static final String INDEX = "lists";

    /** The names of a patient's rolls. Each is a resource type, a space, and the key of a visit or nothing. The journal stores this part's name. */
    record Index(Set<String> rolls) {}

    /** An item, with the folder of the number that it came under. */
    private record Placed(Folder home, Roll roll, String key) {
        Member entry() {
            return requireNonNull(roll.entries().get(key));
        }
    }

    public void apply(Listed listed, @Nullable Reference visit) {
        String scope = visit == null || listed.scope() != Listed.Scope.VISIT
                ? ""
                : folder.follow(Encounter.class, visit)
                        .flatMap(found -> folder.noteOn(found, Card.class))
                        .map(Card::key)
                        .orElse("");
        String name = listed.type().getSimpleName() + " " + scope;
        Map<Folder, Roll> rolls = rolls(name);
        Folder own = rolls.keySet().iterator().next();
        Roll roll = requireNonNull(rolls.get(own));
        boolean isMerged = rolls.values().stream().skip(1).anyMatch(other -> !other.entries()
                .isEmpty());
        Set<String> touched =
                new RollUpdate(folder, roll, listed, visit, scope.isEmpty() ? "" : scope + "^", isMerged).hear();
        settle(
                name,
                rolls,
                placed -> placed.home().equals(own) && touched.contains(placed.key()),
                listed.items().isEmpty() ? "" : listed.items().get(0).part().field());
    }

    /** A visit's lists go with it, to another patient or into another visit. What they were before is entered in error. */
    public void takeOver(Folder from, String oldKey, Register.Filed<Encounter> visit) {
        ClinicalLists old = new ClinicalLists(from);
        Roll.Heard now = new Roll.Heard(folder.place(), requireNonNullElse(folder.sent(), 0L));
        for (String name : old.names()
                .filter(roll -> StringUtils.substringAfter(roll, " ").equals(oldKey))
                .toList()) {
            String next =
                    StringUtils.substringBefore(name, " ") + " " + visit.card().key();
            Map<Folder, Roll> left = old.rolls(name);
            Map<Folder, Roll> rolls = rolls(next);
            Roll roll = rolls.values().iterator().next();
            left.values().forEach(each -> each.entries().forEach((key, member) -> {
                String own = Maps.filterValues(roll.entries(), held -> member.claims().values().stream()
                                .anyMatch(claim -> held.isKnownAs(claim.identity(), false)))
                        .keySet()
                        .stream()
                        .findFirst()
                        .orElseGet(() -> roll.freeKey(visit.card().key() + StringUtils.removeStart(key, oldKey)));
                Member moved =
                        roll.entries().computeIfAbsent(own, unused -> new Member(member.opened(), new TreeMap<>(), ""));
                member.claims().forEach((source, claim) -> moved.claims()
                        .putIfAbsent(source, claim.inVisit(typeOf(name), Orders.referenceTo(visit.resource()))));
                member.claims().replaceAll((source, claim) -> claim.in(Listed.State.WRONG, now, false));
            }));
            old.settle(name, left, placed -> true, "MRG");
            settle(next, rolls, placed -> true, "MRG");
        }
    }

    /** Settles every list again, after a merge or an unmerge. */
    public void settleAll() {
        names().forEach(name -> settle(name, rolls(name), placed -> true, "MRG-1"));
    }

    private Stream<String> names() {
        return folder.notes(INDEX, Index.class, true).stream()
                .flatMap(index -> index.rolls().stream())
                .distinct()
                .filter(name -> folder.types().contains(typeOf(name)));
    }

    /** Editable, by home. This record's own is first. */
    private Map<Folder, Roll> rolls(String name) {
        Map<Folder, Roll> rolls = new LinkedHashMap<>();
        for (Folder home : folder.homes()) {
            rolls.put(
                    home,
                    home.notes("roll " + name, Roll.class, false).stream()
                            .findFirst()
                            .orElse(Roll.EMPTY)
                            .copy(folder.formerSource(), folder.source()));
        }
        return rolls;
    }

    private void settle(String name, Map<Folder, Roll> rolls, Predicate<Placed> isTouched, String field) {
        List<List<Placed>> items = joined(rolls);
        for (List<Placed> copies : items) {
            List<Said> claims = claimsOn(copies);
            boolean denies = claims.stream().anyMatch(claim -> claim.state() == Listed.State.DENIES);
            if (denies || copies.stream().anyMatch(isTouched)) {
                Listed.State state = claims.stream()
                        .map(Said::state)
                        .min(Comparator.naturalOrder())
                        .orElseThrow();
                write(
                        copies.get(0),
                        typeOf(name),
                        claims,
                        denies && isContradicted(claims, items, typeOf(name)) ? Listed.State.ENDED : state,
                        field);
                copies.stream()
                        .skip(1)
                        .forEach(duplicate -> write(
                                duplicate, typeOf(name), claimsOn(List.of(duplicate)), Listed.State.WRONG, field));
            }
        }
        rolls.forEach((home, roll) -> {
            if (!roll.entries().isEmpty() || !roll.wholeLists().isEmpty()) {
                home.putNote("roll " + name, roll);
                Set<String> names = new TreeSet<>(Set.of(name));
                home.notes(INDEX, Index.class, false).forEach(index -> names.addAll(index.rolls()));
                home.putNote(INDEX, new Index(names));
            }
        });
    }

    /** An item with no category may be of any. */
    private static boolean isContradicted(
            List<Said> denial, List<List<Placed>> items, Class<? extends DomainResource> type) {
        Function<Said, List<String>> categories =
                claim -> Stream.of(Overlay.read(type, claim.json()).listChildrenByName("category", false))
                        .map(Base::primitiveValue)
                        .toList();
        List<String> denied = categories.apply(denial.get(0));
        return items.stream()
                .flatMap(copies -> claimsOn(copies).stream())
                .filter(claim -> claim.state() == Listed.State.STANDS)
                .map(categories)
                .anyMatch(own -> denied.isEmpty() || own.isEmpty() || !Collections.disjoint(own, denied));
    }

    /** Each item's copies under different numbers, the oldest first. */
    private static List<List<Placed>> joined(Map<Folder, Roll> rolls) {
        List<Placed> all = new ArrayList<>();
        rolls.forEach((home, roll) -> roll.entries().keySet().forEach(key -> all.add(new Placed(home, roll, key))));
        all.sort(Comparator.comparingLong(placed -> placed.entry().opened()));
        boolean hasOneHome = all.stream().map(Placed::home).distinct().count() <= 1;
        List<List<Placed>> items = new ArrayList<>();
        for (Placed placed : all) {
            (hasOneHome ? Stream.<List<Placed>>empty() : items.stream())
                    .filter(copies -> copies.stream()
                                    .noneMatch(copy -> copy.home().equals(placed.home()))
                            && placed.entry().claims().values().stream()
                                    .anyMatch(claim -> copies.get(0).entry().isKnownAs(claim.identity(), false)))
                    .findFirst()
                    .ifPresentOrElse(copies -> copies.add(placed), () -> items.add(new ArrayList<>(List.of(placed))));
        }
        return items;
    }

    /** The oldest news first. What a source has said since a merge also decides whether its claim under the other number stands. */
    private static List<Said> claimsOn(List<Placed> copies) {
        List<Map.Entry<String, Said>> all = copies.stream()
                .flatMap(copy -> copy.entry().claims().entrySet().stream())
                .toList();
        return all.stream()
                .map(own -> all.stream()
                        .filter(other -> other.getKey().equals(own.getKey()))
                        .map(Map.Entry::getValue)
                        .filter(other -> other.merged()
                                && other.last().place() > own.getValue().last().place())
                        .max(Comparator.comparingLong(other -> other.last().place()))
                        .map(later -> own.getValue().in(later.state(), later.last(), true))
                        .orElse(own.getValue()))
                .sorted(Comparator.comparing(Said::since, Roll.Heard.ORDER))
                .toList();
    }

    /** Only what differs from our last write changes, so another writer's edit outlasts a repeat. */
    private void write(
            Placed placed, Class<? extends DomainResource> type, List<Said> claims, Listed.State state, String field) {
        Member entry = placed.entry();
        DomainResource stored = placed.home().findOwn(type, placed.key()).orElse(null);
        DomainResource derived = blank(type);
        boolean anyStands = claims.stream().anyMatch(Said::stands);
        claims.stream()
                .filter(claim -> claim.stands() || !anyStands)
                .forEach(claim -> Overlay.unite(derived, Overlay.read(type, claim.json())));
        if (stored == null && (state == Listed.State.WRONG || !Overlay.has(derived, "code"))) {
            return;
        }
        setStatus(derived, state);
        DomainResource resource = stored == null ? placed.home().create(blank(type), placed.key()) : stored;
        DomainResource before = stored == null
                ? blank(type)
                : entry.written().isEmpty() ? statusOf(stored) : Overlay.read(type, entry.written());
        Overlay.change(resource, before, derived);
        if (placed.home()
                .save(resource, placed.key(), field.isEmpty() ? type.getSimpleName() : field)
                .isPresent()) {
            placed.roll()
                    .entries()
                    .put(placed.key(), new Member(entry.opened(), entry.claims(), Overlay.write(derived)));
        }
    }

    /** Returns the status of a resource that the ledger has lost. That is all of it that we take for our own. */
    private static DomainResource statusOf(DomainResource stored) {
        DomainResource status = blank(stored.getClass());
        for (String name : List.of("clinicalStatus", "verificationStatus")) {
            Stream.ofNullable(stored.getNamedProperty(name))
                    .flatMap(element -> element.getValues().stream())
                    .forEach(value -> status.setProperty(name, value));
        }
        return status;
    }

    private static void setStatus(DomainResource resource, Listed.State state) {
        String type = resource.fhirType().toLowerCase(Locale.ROOT);
        if (state == Listed.State.ENDED) {
            resource.setProperty(
                    "clinicalStatus", Elements.concept(Uris.HL7_CODES + type + "-clinical", "inactive", "Inactive"));
        } else if (state == Listed.State.WRONG && resource.getNamedProperty("status") != null) {
            resource.setProperty("status", new CodeType("entered-in-error"));
        } else if (state == Listed.State.WRONG) {
            Overlay.clear(resource, "clinicalStatus");
            resource.setProperty(
                    "verificationStatus",
                    Elements.concept(
                            Uris.HL7_CODES + type + (resource instanceof Condition ? "-ver-status" : "-verification"),
                            "entered-in-error",
                            null));
        }
    }

    private static Class<? extends DomainResource> typeOf(String roll) {
        return ResourceFactory.createResource(StringUtils.substringBefore(roll, " "))
                .getClass()
                .asSubclass(DomainResource.class);
    }

    private static DomainResource blank(Class<? extends DomainResource> type) {
        return (DomainResource) ResourceFactory.createResource(type.getSimpleName());
    }
}
