package au.bowerbird.care;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Occurrences;
import au.bowerbird.change.Uris;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Resource;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** Finds a patient's reports, requests or visits by any number that they have had. */
@Internal
public record Register<R extends DomainResource>(Folder folder, Class<R> type) {
    /** The card of the copy that a merge kept notes, under this name, when the other copy was called off. */
    static final String COPY_CALLED_OFF = "copy called off";

    /** A resource to edit, with its card. */
    public record Filed<R extends DomainResource>(R resource, Card card, boolean isNew) {}

    /**
     * The keys filed under one number, each with the place of its first record. These names are stored, so do not
     * rename them.
     */
    record Index(Map<String, Long> keys) {}

    /**
     * Finds the resources that are filed under the value of any of these numbers, whatever its authority, and those
     * that have these keys.
     *
     * @param parent for one that an earlier release stored, which has no card
     */
    public List<Filed<R>> under(List<Numbered> numbers, List<String> keys, String parent) {
        Set<String> all = new LinkedHashSet<>(keys);
        numbers.forEach(number -> all.addAll(keysUnder(number.value()).keySet()));
        Map<String, Filed<R>> found = new LinkedHashMap<>();
        for (String key : all) {
            folder.find(type, key)
                    .ifPresent(resource -> found.putIfAbsent(
                            resource.getIdPart(), new Filed<>(resource, cardOf(resource, key, parent), false)));
        }
        return List.copyOf(found.values());
    }

    /** It costs a search. One that an earlier release stored has no key. */
    List<Filed<R>> all() {
        return folder.all(type).stream()
                .map(resource -> new Filed<>(resource, cardOf(resource, "", ""), false))
                .toList();
    }

    public Map<String, Long> keysUnder(String name) {
        Map<String, Long> keys = new LinkedHashMap<>();
        folder.notes(type.getSimpleName() + " " + name, Index.class, true)
                .forEach(index -> index.keys().forEach(keys::putIfAbsent));
        return keys;
    }

    /** The stored keys that are this stem and an occurrence. */
    public List<String> occurrences(String stem) {
        return Occurrences.from(stem, 1)
                .takeWhile(key -> folder.find(type, key).isPresent())
                .toList();
    }

    /** Whether a version only repeats, under the other number, what was called off there before the merge. */
    public boolean isSpent(Filed<R> filed, @Nullable Type time) {
        String calledOff = filed.card().state(COPY_CALLED_OFF);
        return !calledOff.isEmpty()
                && !Age.text(time).isEmpty()
                && !folder.isOwn(filed.resource())
                && Age.of(Age.text(time), calledOff) != Age.NEWER;
    }

    public Filed<R> create(R blank, String key, String parent) {
        return new Filed<>(folder.create(blank, key), Card.blank(key, folder.source(), parent), true);
    }

    /** Saves it with its card, filed under its numbers and these other names. */
    public Optional<Reference> save(Filed<R> filed, List<String> names, String field) {
        Optional<Reference> saved = folder.save(filed.resource(), filed.card().key(), field);
        if (saved.isPresent()) {
            note(filed, names);
        }
        return saved;
    }

    public void note(Filed<R> filed, List<String> names) {
        folder.putNoteOn(filed.resource(), filed.card());
        for (String name : Stream.concat(filed.card().numbers().stream().map(Numbered::value), names.stream())
                .toList()) {
            if (!keysUnder(name).containsKey(filed.card().key())) {
                Map<String, Long> keys = new LinkedHashMap<>();
                folder.notes(type.getSimpleName() + " " + name, Index.class, false)
                        .forEach(index -> keys.putAll(index.keys()));
                keys.put(filed.card().key(), folder.place());
                folder.putNote(type.getSimpleName() + " " + name, new Index(keys));
            }
        }
    }

    private Card cardOf(R resource, String key, String parent) {
        return folder.noteOn(resource, Card.class).map(Card::copy).orElseGet(() -> {
            Card card = Card.blank(key, "", parent);
            card.numbers().addAll(numbersOf(resource));
            return card;
        });
    }

    public static List<Numbered> numbersOf(Resource resource) {
        List<Numbered> numbers = new ArrayList<>();
        for (Identifier id : Overlay.identifiers(resource)) {
            for (Numbered.Role role : Numbered.Role.values()) {
                if (id.hasValue() && id.getType().hasCoding(Uris.IDENTIFIER_TYPE, role.name())) {
                    String oid = Key.of(id).system().startsWith("urn:oid:")
                            ? id.getSystem().substring("urn:oid:".length())
                            : "";
                    numbers.add(new Numbered(
                            role,
                            id.getValue(),
                            requireNonNullElse(id.getAssigner().getDisplay(), ""),
                            oid,
                            !oid.isEmpty()));
                }
            }
        }
        return numbers;
    }
}
