package au.bowerbird.care.lists;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.lists.Roll.Heard;
import au.bowerbird.care.lists.Roll.Member;
import au.bowerbird.care.lists.Roll.Said;
import au.bowerbird.change.Care;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import au.bowerbird.change.Listed.State;
import com.google.common.collect.Sets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ResourceFactory;
import org.jspecify.annotations.Nullable;

/** Applies what one record says about one list to its own source's claims. It changes no other source's claims. */
final class RollUpdate {
    private final Folder folder;
    private final Roll roll;
    private final Listed listed;
    private final @Nullable Reference visit;
    private final RollSearch search;
    private final boolean isMerged;
    private final Map<String, Heard> wholeLists;
    private final Heard now;
    private final Set<String> touched = new TreeSet<>();

    /** The claims that this record has made, each as it was before, by its item's key and its name. */
    private final Map<List<String>, Optional<Said>> made = new HashMap<>();

    private boolean wasLate;

    /** @param roll is edited */
    RollUpdate(Folder folder, Roll roll, Listed listed, @Nullable Reference visit, String keyPrefix, boolean isMerged) {
        this.folder = folder;
        this.roll = roll;
        this.listed = listed;
        this.visit = visit;
        this.search = new RollSearch(folder, roll, keyPrefix, listed.scope() == Listed.Scope.PATIENT_IN_A_VISIT);
        this.isMerged = isMerged;
        this.wholeLists = roll.wholeLists().computeIfAbsent(folder.source(), unused -> new TreeMap<>());
        long latest = Stream.concat(
                        wholeLists.values().stream(),
                        roll.entries().values().stream()
                                .flatMap(entry -> entry.claims().values().stream())
                                .map(Said::last))
                .mapToLong(Heard::sent)
                .max()
                .orElse(0);
        this.now = new Heard(folder.place(), requireNonNullElse(folder.sent(), latest));
    }

    /** Gives the keys of the items that it named or dropped. */
    Set<String> hear() {
        listed.items().forEach(this::hear);
        // With no visit to tie them to, two messages' lists may be about different visits.
        for (String list :
                listed.scope() == Listed.Scope.VISIT && visit == null ? Set.<String>of() : listed.wholeLists()) {
            if (!isOutdated(list)) {
                wholeLists.put(list, now);
                Set<String> named =
                        made.keySet().stream().map(claim -> claim.get(0)).collect(Collectors.toSet());
                Sets.difference(roll.entries().keySet(), named)
                        .forEach(key -> withdraw(
                                key,
                                own -> own.stands() && (list.equals(Listed.EVERY_LIST) || list.equals(own.list())),
                                listed.whenDropped()));
            }
        }
        if (wasLate) {
            folder.findings()
                    .conflict(
                            listed.items().get(0).part().field(),
                            "this message is older than its source's last word on the same thing, so it replaces nothing newer");
        }
        return touched;
    }

    private void hear(Listed.Item item) {
        ItemIdentity identity = item.identity();
        String key = identify(item);
        Member entry = roll.entries().computeIfAbsent(key, unused -> new Member(now.place(), new TreeMap<>(), ""));
        Map<String, Said> own = entry.claimsOf(folder.source());
        String name = own.keySet().stream()
                .filter(claim -> identity.id().isEmpty()
                        || requireNonNull(own.get(claim)).identity().id().isEmpty()
                        || identity.hasIdOf(requireNonNull(own.get(claim)).identity()))
                .max(Comparator.comparing((String claim) ->
                                identity.hasIdOf(requireNonNull(own.get(claim)).identity()))
                        .thenComparing(claim -> requireNonNull(own.get(claim)).stands()))
                .orElse(Roll.claimName(folder.source(), identity.id()));
        Said before = own.get(name);
        boolean isRepeated = made.putIfAbsent(List.of(key, name), Optional.ofNullable(before)) != null;
        touched.add(key);
        if (before != null && (before.last().outdates(now) || isWhatWasCorrected(identity, before))) {
            wasLate |= before.last().place() < now.place();
            return;
        }
        String json = Overlay.write(contentAfter(item, before, isRepeated));
        Heard since = requireNonNull(made.get(List.of(key, name)))
                .filter(first -> first.json().equals(json))
                .map(Said::since)
                .orElse(now);
        State state = item.state() != State.UNCHANGED ? item.state() : before == null ? State.STANDS : before.state();
        if (isOutdated(item.list()) && state != State.WRONG) {
            state = listed.whenDropped(); // by a later list that lacks it
            wasLate |= wholeLists.values().stream().allMatch(heard -> heard.place() < now.place());
        }
        entry.claims()
                .put(
                        name,
                        new Said(
                                before == null ? identity : identity.after(before.identity()),
                                item.list(),
                                state,
                                json,
                                since,
                                now,
                                isMerged));
        if (identity.id().isEmpty() && (item.state() == State.WRONG || item.state() == State.ENDED)) {
            withdraw(key, Said::stands, item.state());
        }
    }

    /**
     * Finds an item by its source's own id, and then by its names. An id that now names something else takes back what
     * it named before.
     */
    private String identify(Listed.Item item) {
        ItemIdentity identity = item.identity();
        for (Map.Entry<String, Member> entry : identity.id().isEmpty()
                ? Map.<String, Member>of().entrySet()
                : roll.entries().entrySet()) {
            for (Map.Entry<String, Said> claim :
                    entry.getValue().claimsOf(folder.source()).entrySet()) {
                Said own = claim.getValue();
                if (!identity.hasIdOf(own.identity())) {
                    continue;
                }
                if (identity.names().isEmpty()
                        || identity.sharesANameWith(own.identity(), false)
                        || own.last().outdates(now)) {
                    return entry.getKey();
                }
                ItemIdentity unnamed = new ItemIdentity(
                        "", own.identity().names(), own.identity().time(), false);
                claim.setValue(new Said(unnamed, own.list(), State.WRONG, own.json(), own.since(), now, isMerged));
                touched.add(entry.getKey());
            }
        }
        if (identity.names().isEmpty()) {
            folder.findings().leftOut(item.part().field(), "it has only an id, which its source has not sent before");
        }
        return search.keyFor(item);
    }

    private static boolean isWhatWasCorrected(ItemIdentity sent, Said held) {
        return held.identity().corrects()
                && !sent.corrects()
                && !sent.names().isEmpty()
                && held.identity().names().contains(sent.names().get(0));
    }

    /** @param isRepeated this record has already named it, so both words count */
    private DomainResource contentAfter(Listed.Item item, @Nullable Said before, boolean isRepeated) {
        DomainResource content = before == null
                ? (DomainResource) ResourceFactory.createResource(listed.type().getSimpleName())
                : Overlay.read(listed.type(), before.json());
        if (isRepeated) {
            Overlay.unite(content, item.part().resource());
        } else {
            Overlay.update(content, item.part());
        }
        if (item.defaults() != null) {
            Overlay.fillGaps(content, new Care.Part<>("", item.defaults(), ""), Set.of());
        }
        if (visit != null && listed.scope() != Listed.Scope.PATIENT && !Overlay.has(content, "encounter")) {
            content.setProperty("encounter", visit.copy());
        }
        folder.portray(content, item.clinicalSex(), result -> Optional.empty());
        return content;
    }

    private void withdraw(String key, Predicate<Said> which, State state) {
        for (Map.Entry<String, Said> claim : requireNonNull(roll.entries().get(key))
                .claimsOf(folder.source())
                .entrySet()) {
            if (which.test(claim.getValue()) && !claim.getValue().last().outdates(now)) {
                claim.setValue(claim.getValue().in(state, now, isMerged));
                touched.add(key);
            }
        }
    }

    private boolean isOutdated(String list) {
        return Stream.of(list, Listed.EVERY_LIST)
                .map(wholeLists::get)
                .anyMatch(heard -> heard != null && heard.outdates(now));
    }
}
