package au.bowerbird.care.orders;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Folder;
import au.bowerbird.care.Overlay;
import au.bowerbird.change.Care;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Specimen;

/** Which stored specimen each of an order's means: by SPM-2, else by its type and time, else by its place. */
final class Specimens {
    private static final String UNNUMBERED = "^#";
    /** Under this prefix, the card leads from each number that a specimen has had to the end of its key. */
    private static final String NUMBER = "specimen ";

    private final Folder folder;
    private final Care.Order order;
    private final Card card;
    /** The stored ones that this message has not yet named, by the ends of their keys. */
    private final Map<String, Specimen> free = new LinkedHashMap<>();

    Specimens(Folder folder, Care.Order order, Card card) {
        this.folder = folder;
        this.order = order;
        this.card = card;
    }

    /**
     * Saves the specimens and returns their references in the order sent, with an empty one for any that was left out.
     * An older version of the order changes no stored specimen.
     */
    List<Optional<Reference>> save(boolean isOlder) {
        if (order.specimens().isEmpty()) {
            return List.of();
        }
        Stream.of(
                        order.specimens().stream().map(this::nameOf),
                        card.state().entrySet().stream()
                                .filter(entry -> entry.getKey().startsWith(NUMBER))
                                .map(Map.Entry::getValue),
                        places().takeWhile(name -> stored(name).isPresent()))
                .flatMap(names -> names)
                .forEach(name -> stored(name).ifPresent(held -> free.put(name, held)));
        boolean restatesAll = order.specimens().size() >= free.size()
                && order.results().size() >= card.results().size();
        List<Optional<Reference>> references = new ArrayList<>();
        for (Care.Part<Specimen> part : order.specimens()) {
            String name = identify(part, restatesAll);
            String key = card.key() + name;
            free.remove(name);
            part.resource().getIdentifier().forEach(id -> card.state().put(NUMBER + id.getValue(), name));
            Optional<Specimen> stored = stored(name);
            references.add(
                    stored.isPresent() && isOlder
                            ? Optional.of(Orders.referenceTo(stored.get()))
                            : folder.save(
                                    Overlay.update(stored.orElseGet(() -> folder.create(new Specimen(), key)), part),
                                    key,
                                    part.field()));
        }
        return references;
    }

    /**
     * Only a message that restates every result may change the type of the specimen in a position, since the other
     * results may be about the old specimen.
     */
    private String identify(Care.Part<Specimen> part, boolean restatesAll) {
        Specimen sent = part.resource();
        String own = nameOf(part);
        List<String> alike = free.entrySet().stream()
                .filter(held -> !sent.hasIdentifier()
                        || (held.getKey().startsWith(UNNUMBERED)
                                && !card.state().containsValue(held.getKey())))
                .filter(held -> !sent.hasType()
                        || !held.getValue().hasType()
                        || TestCodes.same(held.getValue().getType(), sent.getType()))
                .map(Map.Entry::getKey)
                .sorted(Comparator.comparing(name -> !name.equals(own)))
                .toList();
        return sent.getIdentifier().stream()
                .map(id -> card.state().getOrDefault(NUMBER + id.getValue(), "^" + id.getValue()))
                .filter(name -> stored(name).isPresent())
                .findFirst()
                .or(() -> alike.stream()
                        .filter(name -> Age.isSameTime(collected(stored(name).orElseThrow()), collected(sent)))
                        .findFirst())
                .or(() -> Optional.of(own).filter(name -> restatesAll && free.containsKey(name)))
                .or(() -> alike.stream()
                        .findFirst()
                        .filter(name -> alike.size() == 1
                                && (restatesAll
                                        || order.supersedes()
                                        || collected(sent).isEmpty())))
                .or(() -> Stream.concat(Stream.of(own), places())
                        .filter(name -> stored(name).isEmpty())
                        .findFirst())
                .orElseThrow();
    }

    /** Whether specimens from two copies of one report are the same specimen. */
    static boolean areOne(Specimen one, Specimen other) {
        if (!numbersOf(one).isEmpty() && !numbersOf(other).isEmpty()) {
            return !Collections.disjoint(numbersOf(one), numbersOf(other));
        }
        return (!one.hasType() || !other.hasType() || TestCodes.same(one.getType(), other.getType()))
                && Age.of(collected(one), collected(other)) == Age.SAME;
    }

    /** Lists the sender's numbers for a specimen. It leaves out the first identifier, which is our own. */
    static List<String> numbersOf(Specimen specimen) {
        return specimen.getIdentifier().stream()
                .skip(1)
                .map(Identifier::getValue)
                .toList();
    }

    private Optional<Specimen> stored(String name) {
        return folder.find(Specimen.class, card.key() + name);
    }

    private String nameOf(Care.Part<Specimen> part) {
        return StringUtils.removeStart(part.key(), order.part().key());
    }

    private static Stream<String> places() {
        return Stream.iterate(0, n -> n + 1).map(n -> UNNUMBERED + n);
    }

    private static String collected(Specimen specimen) {
        return Age.text(specimen.getCollection().getCollected());
    }
}
