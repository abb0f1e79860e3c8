package au.bowerbird.care;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.care.Roll.Heard;
import au.bowerbird.care.Roll.Member;
import au.bowerbird.care.Roll.Said;
import au.bowerbird.change.Care;
import au.bowerbird.change.ItemIdentity;
import au.bowerbird.change.Listed;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.ResourceFactory;
import org.jspecify.annotations.Nullable;

/** One record's word on one list, onto its own source's claims. It changes no other source's. */
final class RollCall {
    private final Folder folder;
    private final Roll roll;
    private final Listed listed;
    private final @Nullable Reference visit;
    private final String keyPrefix;
    private final boolean isMerged;
    private final Map<String, Heard> wholeLists;
    private final Heard now;
    private final Set<String> named = new TreeSet<>();
    /** The source's claims as they were before this record. */
    private final Map<String, Optional<Said>> earlier = new HashMap<>();

    private boolean wasLate;

    /** @param roll is edited */
    RollCall(Folder folder, Roll roll, Listed listed, @Nullable Reference visit, String keyPrefix, boolean isMerged) {
        this.folder = folder;
        this.roll = roll;
        this.listed = listed;
        this.visit = visit;
        this.keyPrefix = keyPrefix;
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
        Set<String> touched = new TreeSet<>(named);
        // With no visit to tie them to, two messages' lists may be about different visits.
        for (String list :
                listed.scope() == Listed.Scope.VISIT && visit == null ? Set.<String>of() : listed.wholeLists()) {
            if (!isOutdated(list)) {
                wholeLists.put(list, now);
                roll.entries().keySet().stream()
                        .filter(key -> !named.contains(key) && drop(key, list))
                        .forEach(touched::add);
            }
        }
        if (wasLate) {
            folder.findings()
                    .conflict(
                            listed.items().get(0).part().field(),
                            "this message is older than its source's last word on the same list, so it replaces nothing newer");
        }
        return touched;
    }

    private void hear(Listed.Item item) {
        String key = identify(item);
        Member entry = roll.entries().computeIfAbsent(key, unused -> new Member(now.place(), new TreeMap<>(), ""));
        Said before = entry.claims().get(folder.source());
        boolean isRepeated = !named.add(key);
        if (before != null && before.last().outdates(now)) {
            wasLate |= before.last().place() < now.place();
            return;
        }
        DomainResource content = before == null
                ? (DomainResource) ResourceFactory.createResource(listed.type().getSimpleName())
                : Overlay.read(listed.type(), before.json());
        if (isRepeated) {
            Overlay.unite(content, item.part().resource());
        } else {
            Overlay.update(content, item.part());
        }
        complete(content, item);
        String json = Overlay.write(content);
        // A later list that lacks it has already dropped it.
        boolean wasDropped = isOutdated(item.list()) && item.state() != Listed.State.WRONG;
        wasLate |= wasDropped && wholeLists.values().stream().allMatch(heard -> heard.place() < now.place());
        entry.claims()
                .put(
                        folder.source(),
                        new Said(
                                item.identity().after(before == null ? item.identity() : before.identity()),
                                item.list(),
                                wasDropped ? listed.whenDropped() : item.state(),
                                json,
                                sinceOf(key, json),
                                now,
                                isMerged));
    }

    private Heard sinceOf(String key, String json) {
        Said first = earlier.computeIfAbsent(key, unused -> Optional.ofNullable(claimOn(key)))
                .orElse(null);
        return first != null && first.json().equals(json) ? first.since() : now;
    }

    private void complete(DomainResource content, Listed.Item item) {
        if (item.defaults() != null) {
            Overlay.fillGaps(content, new Care.Part<>("", item.defaults(), ""), Set.of());
        }
        if (visit != null && listed.scope() != Listed.Scope.PATIENT && !Overlay.has(content, "encounter")) {
            content.setProperty("encounter", visit.copy());
        }
        folder.portray(content, item.clinicalSex(), result -> Optional.empty());
    }

    /** By its source's own id, then by its names. An id that now names something else takes back what it named before. */
    private String identify(Listed.Item item) {
        ItemIdentity identity = item.identity();
        for (String key :
                identity.id().isEmpty() ? Set.<String>of() : roll.entries().keySet()) {
            Said own = claimOn(key);
            if (own != null && own.identity().id().equals(identity.id())) {
                if (identity.names().isEmpty()
                        || identity.sharesANameWith(own.identity())
                        || own.last().outdates(now)) {
                    return key;
                }
                ItemIdentity unnamed = new ItemIdentity(
                        "", own.identity().names(), own.identity().time(), false);
                requireNonNull(roll.entries().get(key))
                        .claims()
                        .put(
                                folder.source(),
                                new Said(
                                        unnamed,
                                        own.list(),
                                        Listed.State.WRONG,
                                        own.json(),
                                        own.since(),
                                        now,
                                        isMerged));
                named.add(key);
            }
        }
        String first = keyPrefix + item.part().key();
        return roll.entries().entrySet().stream()
                .filter(entry -> entry.getValue().isKnownAs(identity))
                .max(Comparator.comparing((Map.Entry<String, Member> entry) ->
                                entry.getValue().claims().containsKey(folder.source()))
                        .thenComparing(entry -> !named.contains(entry.getKey()))
                        .thenComparingLong(entry -> entry.getValue().opened()))
                .map(Map.Entry::getKey)
                .or(() -> Stream.concat(
                                Stream.of(first), Stream.iterate(2, n -> n + 1).map(n -> first + "#" + n))
                        .filter(key -> !roll.entries().containsKey(key))
                        .findFirst())
                .orElseThrow();
    }

    private boolean drop(String key, String list) {
        Said own = claimOn(key);
        boolean drops = own != null
                && own.stands()
                && !own.last().outdates(now)
                && (list.equals(Listed.EVERY_LIST) || list.equals(own.list()));
        if (drops) {
            requireNonNull(roll.entries().get(key))
                    .claims()
                    .put(folder.source(), requireNonNull(own).in(listed.whenDropped(), now, isMerged));
        }
        return drops;
    }

    private boolean isOutdated(String list) {
        return Stream.of(list, Listed.EVERY_LIST)
                .map(wholeLists::get)
                .anyMatch(heard -> heard != null && heard.outdates(now));
    }

    private @Nullable Said claimOn(String key) {
        return requireNonNull(roll.entries().get(key)).claims().get(folder.source());
    }
}
