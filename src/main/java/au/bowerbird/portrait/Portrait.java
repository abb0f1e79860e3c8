package au.bowerbird.portrait;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Origin;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.ClaimEntry;
import au.bowerbird.ledger.Dossier;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Lineage;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import au.bowerbird.ledger.Word;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hl7.fhir.r4.model.DateType;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Enumerations.AdministrativeGender;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.RelatedPerson;

/** Writes what the ledger holds to be true onto a person, an order or a procedure. */
@Internal
public record Portrait(DomainResource resource, Lineage lineage) {
    /** A merged patient keeps its own identifiers, and its own deletion. */
    private static final Set<Topic> NEVER_INHERITED = Set.of(Topic.MEDICARE, Topic.DVA, Topic.ACTIVE);
    /** These facts get a stamp only when they came from a table. */
    private static final Set<Topic> PLAIN = Set.of(
            Topic.BIRTH_DATE, Topic.INDIGENOUS_STATUS, Topic.DEATH, Topic.MULTIPLE_BIRTH, Topic.LANGUAGE, Topic.ACTIVE);

    public List<ClaimEntry> resolve(Topic topic) {
        return lineageFor(topic, lineage).resolve(topic);
    }

    /** Leaves out the merged patients if this fact is never inherited from them. */
    public static Lineage lineageFor(Topic topic, Lineage lineage) {
        return NEVER_INHERITED.contains(topic) ? Lineage.of(lineage.dossier()) : lineage;
    }

    public Dossier dossier() {
        return lineage.dossier();
    }

    public void paint() {
        FactElements shelves = new FactElements(resource);
        boolean isPerson = shelves.topics().contains(Topic.GENDER);
        AdministrativeGender genderBefore =
                isPerson ? new GenderEntry(resource).element().getValue() : null;
        shelves.topics().forEach(topic -> paint(shelves, topic));
        if (resource instanceof Patient patient) {
            markWhatIsMissing(patient);
        } else if (resource instanceof Practitioner practitioner) {
            markWhatIsMissing(practitioner);
        }
        if (isPerson) {
            new GenderEntry(resource).qualify(genderBefore);
        }
        shelves.arrange();
    }

    private void paint(FactElements shelves, Topic topic) {
        List<Element> seen = shelves.read(topic);
        List<ClaimEntry> entries = resolve(topic);
        if (seen.isEmpty() && entries.isEmpty()) {
            return;
        }
        // An entry that has not changed stays as it is, with whatever another writer added to it.
        Map<Item, Element> unchanged = new HashMap<>();
        Adoption.pair(seen, dossier().written(topic))
                .forEach((element, written) -> unchanged.put(written.item(), element));
        List<Element> values = new ArrayList<>();
        for (ClaimEntry entry : entries) {
            Element kept = unchanged.remove(entry.item());
            Element value = kept == null ? elementOf(entry, seen) : kept;
            if (isStamped(topic, entry, value)) {
                new Stamp(
                                entry.source(),
                                entry.word().standing(),
                                entry.saying().slot(),
                                entry.saying().instance())
                        .put(value);
            } else if (Stamp.of(value) != null) {
                value.setId(null);
            }
            values.add(value);
        }
        List<Dossier.Written> written = entries.stream()
                .map(entry -> new Dossier.Written(entry.item(), entry.isTheirs()))
                .toList();
        if (values.size() == seen.size()
                && unchanged.isEmpty()
                && ours(written).equals(ours(dossier().written(topic)))
                && topic.isList()) {
            Stamp.number(seen); // another writer's entries stay where it put them
            return;
        }
        shelves.write(topic, values);
        dossier().wrote(topic, written.subList(0, shelves.read(topic).size()));
    }

    /** HAPI drops the id of a date that has no extension, and a stamp that never arrives would be sent for ever. */
    private static boolean isStamped(Topic topic, ClaimEntry entry, Element value) {
        return !entry.source().equals(Word.OTHER_WRITER)
                && (!PLAIN.contains(topic) || entry.word().standing() == Origin.Standing.EXTRACT)
                && (!value.isPrimitive() || value.hasExtension());
    }

    private static List<Dossier.Written> ours(List<Dossier.Written> entries) {
        return entries.stream().filter(entry -> !entry.theirs()).toList();
    }

    private Element elementOf(ClaimEntry entry, List<Element> seen) {
        Element value = entry.item().copy();
        if (value instanceof HumanName name
                && !name.hasFamily()
                && name.getUse() != NameUse.USUAL
                && entry.saying().slot().equals("name")) {
            asSingleName(name);
        } else if (value instanceof DateType && resource instanceof RelatedPerson) {
            value.removeExtension(Uris.BIRTH_TIME);
        }
        if (!(value instanceof Extension)) {
            seen.stream()
                    .filter(before -> before.hasExtension()
                            && Traits.of(before).key().equals(entry.item().key()))
                    .findFirst()
                    .ifPresent(before -> value.setExtension(before.getExtension()));
        }
        return value;
    }

    /** AU Core asks that a mandatory element with no value say that it is unknown. */
    private static void markWhatIsMissing(Patient patient) {
        List<HumanName> names = patient.getName();
        if (names.stream().noneMatch(HumanName::hasFamily)) {
            names.stream()
                    .filter(name -> name.hasGiven() && Stamp.of(name) != null)
                    .reduce((first, last) -> last)
                    .ifPresent(Portrait::asSingleName);
        }
        if (names.isEmpty()) {
            names.add(Elements.unknown(new HumanName()));
        }
        if (!patient.getBirthDateElement().hasValue()
                && !patient.getBirthDateElement().hasExtension(Uris.ABSENT)) {
            Elements.unknown(patient.getBirthDateElement());
        }
        if (!patient.getGenderElement().hasValue()) {
            patient.setGender(AdministrativeGender.UNKNOWN);
        }
    }

    /** Each of a practitioner's names needs a family name, which a name to use may lack. */
    private static void markWhatIsMissing(Practitioner practitioner) {
        if (!practitioner.hasName()) {
            Elements.unknown(practitioner.addName());
        }
        practitioner.getName().stream()
                .filter(name -> !name.hasFamily() && (Stamp.of(name) != null || name.hasExtension(Uris.ABSENT)))
                .forEach(name -> Elements.unknown(name.getFamilyElement()));
    }

    /** AU Core wants a family name, so a person's only name goes there. */
    private static void asSingleName(HumanName name) {
        name.setFamily(name.getGivenAsSingleString()).getGiven().clear();
    }
}
