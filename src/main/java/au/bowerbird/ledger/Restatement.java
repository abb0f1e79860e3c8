package au.bowerbird.ledger;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;

/** A claim's entries after its source has spoken again. An entry that is only repeated keeps its {@code since}. */
final class Restatement {
    private Restatement() {}

    static List<ClaimEntry> of(Topic topic, List<ClaimEntry> before, Word word, List<Saying> sayings, Since since) {
        Map<String, ClaimEntry> entries = new LinkedHashMap<>();
        Map<String, ClaimEntry> byKey = new HashMap<>();
        if (!before.isEmpty()) {
            Set<String> updated = sayings.stream().map(Saying::instance).collect(Collectors.toSet());
            for (ClaimEntry entry : before) {
                if (!updated.contains(entry.handle())) {
                    byKey.putIfAbsent(entry.item().key(), entry);
                }
            }
            untouched(topic, before, sayings).forEach(entry -> entries.put(entry.handle(), entry));
        }
        for (Saying saying : sayings) {
            Item item = requireNonNull(saying.item());
            if (saying.verb() == Saying.Verb.PATCH && before.size() == 1) {
                item = completed(item, before.get(0).item());
            }
            ClaimEntry earlier = byKey.get(item.key());
            if (earlier == null
                    && before.size() == 1
                    && topic.agrees(before.get(0).item().key(), item.key())) {
                earlier = before.get(0);
            }
            ClaimEntry entry = earlier != null && addsNothing(saying, item, earlier)
                    ? earlier
                    : new ClaimEntry(item, word, saying, earlier == null ? since : earlier.since(), false);
            if (!entry.saying().instance().isEmpty()) {
                entries.remove(item.json());
                byKey.put(item.key(), entry);
            }
            entries.put(entry.handle(), entry);
        }
        return List.copyOf(entries.values());
    }

    /** Gives the earlier entries that these sayings leave in place. */
    private static List<ClaimEntry> untouched(Topic topic, List<ClaimEntry> before, List<Saying> sayings) {
        Set<String> restatedKinds = new HashSet<>();
        for (Saying saying : sayings) {
            Item item = requireNonNull(saying.item());
            if (saying.verb() == Saying.Verb.SET || saying.verb() == Saying.Verb.PATCH) {
                return List.of();
            }
            // One of a person's several answers, repeated, takes nothing from the others.
            if (saying.verb() == Saying.Verb.RESTATE
                    && !(topic.isAboutSelf()
                            && before.stream()
                                    .anyMatch(entry -> entry.item().key().equals(item.key())))) {
                restatedKinds.add(item.traits().kind());
            }
        }
        return before.stream()
                .filter(entry -> entry.traits().ended()
                        || !restatedKinds.contains(entry.traits().kind()))
                .toList();
    }

    private static boolean addsNothing(Saying saying, Item item, ClaimEntry earlier) {
        Saying first = earlier.saying();
        boolean datedLater = saying.given() != null && (first.given() == null || saying.given() > first.given());
        boolean vaguer = saying.verb() == Saying.Verb.RESTATE
                && item.traits().detail() < earlier.traits().detail();
        boolean same = item.equals(earlier.item())
                && (saying.verb() == Saying.Verb.RESTATE
                        || (saying.slot().equals(first.slot())
                                && saying.instance().equals(first.instance())));
        boolean namesItsPerformer = saying.performers() != null && first.performers() == null;
        return vaguer || (same && !datedLater && !namesItsPerformer);
    }

    private static Item completed(Item sent, Item before) {
        Element value = sent.copy();
        if (value instanceof HumanName name
                && before.element() instanceof HumanName earlier
                && !sent.key().equals(before.key())) {
            name.setFamily(name.hasFamily() ? name.getFamily() : earlier.getFamily());
            name.setGiven(name.hasGiven() ? name.getGiven() : earlier.getGiven());
        } else if (value instanceof Address address
                && before.element() instanceof Address earlier
                && !isMove(address, earlier)) {
            if (!address.hasLine() && earlier.hasLine()) {
                address.setLine(earlier.getLine()).setText(null);
            }
            address.setCity(address.hasCity() ? address.getCity() : earlier.getCity());
            address.setState(address.hasState() ? address.getState() : earlier.getState());
            address.setPostalCode(address.hasPostalCode() ? address.getPostalCode() : earlier.getPostalCode());
        } else {
            return sent;
        }
        return Item.of(value);
    }

    /** A new street or suburb takes nothing from the old address. */
    private static boolean isMove(Address sent, Address before) {
        return (sent.hasLine()
                        && before.hasLine()
                        && !sent.getLine()
                                .get(0)
                                .getValue()
                                .equalsIgnoreCase(before.getLine().get(0).getValue()))
                || (sent.hasCity() && before.hasCity() && !sent.getCity().equalsIgnoreCase(before.getCity()));
    }
}
