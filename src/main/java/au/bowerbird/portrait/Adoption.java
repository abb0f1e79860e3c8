package au.bowerbird.portrait;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.ledger.Word;
import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;

/** Takes into the ledger whatever on a stored resource differs from our last write. */
@Internal
public record Adoption(Dossier dossier, Word.Basis basisOfStamps) {
    private static final String FIELD = "the FHIR server";

    private record Speaker(String owner, Origin.Standing standing) {}

    /** Gives the sources whose stamps it adopted. */
    public Set<String> from(DomainResource resource) {
        FactElements shelves = new FactElements(resource);
        Set<String> sources = new HashSet<>();
        for (Topic topic : shelves.topics()) {
            List<Element> seen = new ArrayList<>(shelves.read(topic));
            if (topic == Topic.GENDER) {
                seen.replaceAll(element -> genderAsFound((Extension) element));
            }
            Map<Element, Dossier.Written> known = pair(seen, dossier.written(topic));
            if (known.size() < seen.size()
                    || known.size() < dossier.written(topic).size()) {
                sources.addAll(adopt(topic, seen, known));
            }
        }
        return sources;
    }

    /** Each element on the resource that is an entry of our last write, though another writer may have annotated it. */
    static Map<Element, Dossier.Written> pair(List<Element> seen, List<Dossier.Written> written) {
        if (seen.isEmpty() || written.isEmpty()) {
            return Map.of();
        }
        Map<String, Deque<Dossier.Written>> waiting = new HashMap<>();
        written.forEach(entry -> waiting.computeIfAbsent(
                        entry.theirs() + entry.item().traits().likeness(), unused -> new ArrayDeque<>())
                .add(entry));
        Map<Element, Dossier.Written> known = new HashMap<>();
        for (boolean theirs : List.of(true, false)) {
            for (Element element : seen) {
                if (!known.containsKey(element) && !(theirs && Stamp.of(element) != null)) {
                    Optional.ofNullable(waiting.get(theirs + Traits.of(element).likeness()))
                            .map(Deque::poll)
                            .ifPresent(entry -> known.put(element, entry));
                }
            }
        }
        return known;
    }

    private Set<String> adopt(Topic topic, List<Element> seen, Map<Element, Dossier.Written> known) {
        Set<String> keys =
                seen.stream().map(element -> Traits.of(element).key()).collect(Collectors.toSet());
        List<Saying> theirs = dossier.written(topic).stream()
                .filter(entry -> !keys.contains(entry.item().key()))
                .map(entry -> Saying.of(Saying.Verb.RETRACT, "", entry.item(), FIELD))
                .collect(Collectors.toCollection(ArrayList::new));
        Map<Speaker, List<Saying>> stamped = new LinkedHashMap<>();
        Set<Speaker> changed = new HashSet<>();
        List<Dossier.Written> written = new ArrayList<>();
        for (Element element : seen) {
            Stamp stamp = Stamp.of(element);
            Dossier.Written entry = known.containsKey(element)
                    ? known.get(element)
                    : new Dossier.Written(itemOf(element), stamp == null);
            written.add(entry);
            if (entry.theirs()) {
                theirs.add(Saying.of(Saying.Verb.SET, "", entry.item(), FIELD));
            } else if (stamp != null) {
                Speaker speaker = new Speaker(stamp.owner(), stamp.standing());
                stamped.computeIfAbsent(speaker, unused -> new ArrayList<>())
                        .add(new Saying(
                                Saying.Verb.SET, stamp.slot(), stamp.instance(), entry.item(), null, null, FIELD));
                if (!known.containsKey(element)) {
                    changed.add(speaker);
                }
            }
        }
        if (!theirs.isEmpty()) {
            dossier.find(topic, Word.Basis.FOUND, Word.OTHER_WRITER, Origin.Standing.CURRENT, theirs);
        }
        // The latest is listed first, so it is heard last.
        for (Speaker speaker : Lists.reverse(
                stamped.keySet().stream().filter(changed::contains).toList())) {
            dossier.find(
                    topic, basisOfStamps, speaker.owner(), speaker.standing(), requireNonNull(stamped.get(speaker)));
        }
        dossier.wrote(topic, written);
        return changed.stream().map(Speaker::owner).collect(Collectors.toSet());
    }

    /** A gender that changed while our entry did not is another writer's. */
    private Element genderAsFound(Extension found) {
        CodeableConcept code = Traits.concept(found, "value");
        boolean edited = dossier.written(Topic.GENDER).stream()
                .anyMatch(entry -> !entry.item().key().equals(Traits.of(found).key())
                        && code.equalsDeep(
                                Traits.concept((Extension) entry.item().copy(), "value")));
        return edited
                ? GenderEntry.item(AdministrativeGender.fromCode(found.getExtensionString(Traits.GENDER)), List.of())
                : found;
    }

    private static Item itemOf(Element element) {
        Element copy = element.copy();
        copy.removeExtension(GenderEntry.QUALIFIER);
        return Item.of(copy);
    }
}
