package au.bowerbird.portrait;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Uris;
import au.bowerbird.fhir.Child;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Traits;
import ca.uhn.fhir.context.BaseRuntimeChildDefinition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DomainResource;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Identifier.IdentifierUse;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Patient.PatientCommunicationComponent;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.RelatedPerson;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** Where a resource keeps each of the ledger's facts. */
@Internal
public final class FactElements {
    private static final Set<Topic> OF_PATIENT = EnumSet.complementOf(EnumSet.of(Topic.EVENTS));
    private static final Set<Topic> OF_OTHER_PEOPLE = EnumSet.of(
            Topic.NAMES,
            Topic.ADDRESSES,
            Topic.TELECOMS,
            Topic.BIRTH_DATE,
            Topic.GENDER,
            Topic.SEX_AT_BIRTH,
            Topic.RECORDED,
            Topic.GENDER_IDENTITY,
            Topic.PRONOUNS);
    /** The order of our extensions. */
    private static final List<Topic> ORDER = List.of(
            Topic.GENDER,
            Topic.SEX_AT_BIRTH,
            Topic.RECORDED,
            Topic.GENDER_IDENTITY,
            Topic.PRONOUNS,
            Topic.CLINICAL_SEX,
            Topic.INDIGENOUS_STATUS);

    private final DomainResource resource;

    public FactElements(DomainResource resource) {
        this.resource = resource;
    }

    Set<Topic> topics() {
        return resource instanceof Patient
                ? OF_PATIENT
                : resource instanceof RelatedPerson || resource instanceof Practitioner
                        ? OF_OTHER_PEOPLE
                        : Set.of(Topic.CLINICAL_SEX);
    }

    /** The fact's values, without the stand-ins for missing ones. */
    public List<Element> read(Topic topic) {
        return switch (topic) {
            case NAMES -> values(
                    "name",
                    name -> !name.hasExtension(Uris.ABSENT)
                            || !Elements.spelling((HumanName) name).isEmpty());
            case ADDRESSES -> values("address", address -> true);
            case TELECOMS -> values("telecom", telecom -> true);
            case BIRTH_DATE -> values("birthDate", Element::hasPrimitiveValue);
            case GENDER -> new GenderEntry(resource).read().map(List::of).orElse(List.of());
            case DEATH -> values("deceased", Element::hasPrimitiveValue);
            case MULTIPLE_BIRTH -> values("multipleBirth", Element::hasPrimitiveValue);
            case LANGUAGE -> patient().getCommunication().stream()
                    .filter(FactElements::isPreferred)
                    .<Element>map(PatientCommunicationComponent::getLanguage)
                    .toList();
            case ACTIVE -> values("active", active -> "false".equals(active.primitiveValue()) && !isRetired(patient()));
            case MEDICARE, DVA -> values(
                    "identifier",
                    card -> isCard((Identifier) card, topic) && ((Identifier) card).getUse() != IdentifierUse.OLD);
            default -> values("extension", extension -> topicOf((Extension) extension) == topic);
        };
    }

    void write(Topic topic, List<Element> values) {
        Stamp.number(values);
        Element only = values.isEmpty() ? null : values.get(0);
        switch (topic) {
            case NAMES -> set("name", values);
            case ADDRESSES -> set("address", values);
            case TELECOMS -> set("telecom", values);
            case BIRTH_DATE -> set("birthDate", values);
            case GENDER -> new GenderEntry(resource).write((Extension) only);
            case DEATH -> patient().setDeceased((Type) only);
            case MULTIPLE_BIRTH -> patient().setMultipleBirth((Type) only);
            case LANGUAGE -> writeLanguages(
                    values.stream().map(CodeableConcept.class::cast).toList());
            case ACTIVE -> patient().setActive(only == null && !isRetired(patient()));
                // AU Core allows one DVA number.
            case MEDICARE, DVA -> writeCards(
                    topic,
                    values.stream()
                            .map(Identifier.class::cast)
                            .limit(topic == Topic.DVA ? 1 : values.size())
                            .toList());
            default -> {
                List<Extension> all = resource.getExtension();
                int place = (int) all.stream()
                        .takeWhile(extension -> topicOf(extension) != topic)
                        .count();
                all.removeIf(extension -> topicOf(extension) == topic);
                all.addAll(place, values.stream().map(Extension.class::cast).toList());
            }
        }
    }

    /** Puts our extensions in a fixed order, in the places that they hold, so that history does not show in it. */
    void arrange() {
        List<Extension> all = resource.getExtension();
        Predicate<Extension> ours = extension -> topicOf(extension) != null
                && (Stamp.of(extension) != null || topicOf(extension) == Topic.INDIGENOUS_STATUS);
        Iterator<Extension> ordered = all.stream()
                .filter(ours)
                .sorted(Comparator.comparingInt(extension -> ORDER.indexOf(topicOf(extension))))
                .toList()
                .iterator();
        all.replaceAll(extension -> ours.test(extension) ? ordered.next() : extension);
    }

    public static boolean isRetired(Patient patient) {
        return patient.getLink().stream().anyMatch(link -> link.getType() == Patient.LinkType.REPLACEDBY);
    }

    /** AU Core allows one identifier typed as an IHI, and one as a DVA number, so an old one keeps its type as text. */
    public static void retire(Identifier identifier) {
        identifier.setUse(IdentifierUse.OLD);
        if (Uris.IHI.equals(identifier.getSystem()) || Uris.DVA.equals(identifier.getSystem())) {
            identifier.setType(new CodeableConcept()
                    .setText(Uris.IHI.equals(identifier.getSystem()) ? "Former IHI" : "Former DVA number"));
        }
    }

    public static Optional<Topic> cardTopic(Identifier identifier) {
        return Optional.ofNullable(
                Uris.MEDICARE.equals(identifier.getSystem())
                        ? Topic.MEDICARE
                        : Uris.DVA.equals(identifier.getSystem()) ? Topic.DVA : null);
    }

    static @Nullable Topic topicOf(Extension extension) {
        String url = extension.getUrl();
        if (Uris.RECORDED_SEX_OR_GENDER.equals(url)) {
            return Elements.isSexAtBirthType(Traits.concept(extension, "type"))
                    ? Topic.SEX_AT_BIRTH
                    : Stamp.is(extension, stamp -> stamp.slot().equals(GenderEntry.SLOT))
                            ? Topic.GENDER
                            : Topic.RECORDED;
        }
        for (Fact fact : Fact.values()) {
            if (fact.url().equals(url)) {
                return Topic.valueOf(fact.name());
            }
        }
        return Uris.INDIGENOUS_STATUS.equals(url) ? Topic.INDIGENOUS_STATUS : null;
    }

    /** AU Core leaves out a preferred language of English. Another writer's other languages stay. */
    private void writeLanguages(List<CodeableConcept> preferred) {
        List<PatientCommunicationComponent> all = patient().getCommunication();
        all.removeIf(spoken -> isPreferred(spoken) && !preferred.contains(spoken.getLanguage()));
        for (CodeableConcept language : preferred) {
            if (!language.hasCoding(Uris.LANGUAGE, "en")) {
                all.stream()
                        .filter(spoken -> new Answer(spoken.getLanguage()).sameAs(new Answer(language)))
                        .findFirst()
                        .orElseGet(() -> patient().addCommunication())
                        .setLanguage(language)
                        .setPreferred(true);
            }
        }
    }

    private static boolean isPreferred(PatientCommunicationComponent spoken) {
        return spoken.hasLanguage() && spoken.hasPreferred() && spoken.getPreferred();
    }

    /** Identifiers accumulate, so a card that no longer stands is marked old. Ten digits give way to their eleven. */
    private void writeCards(Topic topic, List<Identifier> cards) {
        List<Identifier> all = patient().getIdentifier();
        for (Identifier card : cards) {
            cards(topic)
                    .filter(held -> card.getValue().equals(held.getValue()))
                    .findFirst()
                    .or(() -> cards(topic)
                            .filter(held -> held.getValue().length() == 10
                                    && held.getUse() != IdentifierUse.OLD
                                    && !cards.contains(held)
                                    && card.getValue().startsWith(held.getValue()))
                            .findFirst())
                    .ifPresentOrElse(held -> all.set(all.indexOf(held), card), () -> all.add(card));
        }
        cards(topic)
                .filter(held -> !cards.contains(held) && held.getUse() != IdentifierUse.OLD)
                .forEach(FactElements::retire);
        Stamp.number(all);
    }

    private Stream<Identifier> cards(Topic topic) {
        return patient().getIdentifier().stream().filter(id -> isCard(id, topic));
    }

    private static boolean isCard(Identifier identifier, Topic topic) {
        return cardTopic(identifier).orElse(null) == topic && identifier.hasValue();
    }

    private List<Element> values(String name, Predicate<Element> test) {
        List<Element> values = new ArrayList<>();
        for (Base value : resource.getProperty(name.hashCode(), name, true)) {
            if (test.test((Element) value) && !value.isEmpty()) {
                values.add((Element) value);
            }
        }
        return values;
    }

    private void set(String name, List<Element> values) {
        child(name).getMutator().setValue(resource, null);
        values.forEach(value -> child(name).getMutator().addValue(resource, value));
    }

    private BaseRuntimeChildDefinition child(String name) {
        return Child.definitionOf(resource).getChildByName(name);
    }

    private Patient patient() {
        return (Patient) resource;
    }
}
