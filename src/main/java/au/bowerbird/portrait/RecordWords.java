package au.bowerbird.portrait;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Entries;
import au.bowerbird.change.Event;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Moments;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Person;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Uris;
import au.bowerbird.ledger.Item;
import au.bowerbird.ledger.Saying;
import au.bowerbird.ledger.Slots;
import au.bowerbird.ledger.Topic;
import au.bowerbird.ledger.Word;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.hl7.fhir.r4.model.Type;

/** Turns what a record says of one person into the ledger's words. */
@Internal
public final class RecordWords {
    /** A deletion is an event and no copy, so it counts as dated: it is as late as its message. */
    private static final long WHEN_SENT = Long.MAX_VALUE;

    private final Origin origin;
    private final Map<Topic, List<Saying>> sayings = new EnumMap<>(Topic.class);

    public RecordWords(Origin origin) {
        this.origin = origin;
    }

    public Map<Topic, Word> all(Function<List<Saying>, Word> word) {
        Map<Topic, Word> words = new EnumMap<>(Topic.class);
        sayings.forEach((topic, said) -> words.put(topic, word.apply(said)));
        return words;
    }

    public RecordWords of(PatientChange change, Function<Care.Result, Optional<Reference>> results) {
        of(change.person(), results);
        Change<Coding> status = change.demographics().indigenousStatus();
        single(Topic.INDIGENOUS_STATUS, "indigenous", status, code -> new Extension(Uris.INDIGENOUS_STATUS, code));
        single(
                Topic.DEATH,
                origin.decision() == null ? "deceased" : Slots.DECIDED_DEATH,
                change.demographics().deceased(),
                death -> death);
        single(Topic.MULTIPLE_BIRTH, "birthorder", change.demographics().multipleBirth(), order -> order);
        single(Topic.LANGUAGE, "language", change.demographics().language(), language -> language);
        for (Identifier card : change.identity().others()) {
            FactElements.cardTopic(card)
                    .ifPresent(topic -> single(
                            topic,
                            "number",
                            new Change<>(
                                    true,
                                    card.hasValue() ? card : null,
                                    change.identity().field()),
                            number -> number));
        }
        if (origin.standing() == Origin.Standing.CURRENT && change.event() == Event.Plain.DELETE) {
            say(
                    Topic.ACTIVE,
                    new Saying(
                            Saying.Verb.SET, "active", "", Item.of(new BooleanType(false)), WHEN_SENT, null, "MSH-9"));
        } else if (origin.standing() == Origin.Standing.CURRENT && change.event() == Event.Plain.ADD) {
            say(Topic.ACTIVE, Saying.of(Saying.Verb.CLEAR, "active", null, "MSH-9"));
        }
        return this;
    }

    public RecordWords of(Person person, Function<Care.Result, Optional<Reference>> results) {
        person.names().forEach(entries -> list(Topic.NAMES, entries));
        person.addresses().forEach(entries -> list(Topic.ADDRESSES, entries));
        person.telecoms().forEach(entries -> list(Topic.TELECOMS, entries));
        single(Topic.BIRTH_DATE, "born", person.birthDate(), date -> date);
        single(
                Topic.GENDER,
                GenderEntry.SLOT,
                person.administrativeSex(),
                sex -> GenderEntry.item(sex.gender(), sex.parts()));
        person.statements().forEach(statement -> statement(statement, results));
        return this;
    }

    private void list(Topic topic, Entries<?> entries) {
        Saying.Verb verb = origin.fromTable() ? Saying.Verb.PATCH : Saying.Verb.SET;
        entries.values().forEach(value -> say(topic, Saying.of(verb, entries.slot(), Item.of(value), entries.field())));
        if (entries.values().isEmpty()) {
            say(topic, Saying.of(Saying.Verb.CLEAR, entries.slot(), null, entries.field()));
        }
    }

    private <T> void single(Topic topic, String slot, Change<T> change, Function<T, Element> element) {
        T value = change.value();
        if (change.speaks()) {
            say(
                    topic,
                    Saying.of(
                            value == null ? Saying.Verb.CLEAR : Saying.Verb.RESTATE,
                            slot,
                            value == null ? null : Item.of(element.apply(value)),
                            change.field()));
        }
    }

    private void statement(Statement statement, Function<Care.Result, Optional<Reference>> results) {
        boolean isSnapshot = statement.channel() == Statement.Channel.SEGMENT && origin.adt();
        Saying.Verb verb =
                switch (statement.action()) {
                    case SET -> isSnapshot ? Saying.Verb.SET : Saying.Verb.RESTATE;
                    case ADD -> Saying.Verb.ADD;
                    case RETRACT -> Saying.Verb.RETRACT;
                    case WITHDRAW -> Saying.Verb.WITHDRAW;
                    case CLEAR -> Saying.Verb.CLEAR;
                };
        Extension entry = new Extension(statement.fact().url());
        if (statement.answer() != null) {
            entry.addExtension("value", statement.answer().concept());
        }
        if (statement.fact() == Fact.SEX_AT_BIRTH) {
            entry.addExtension("type", Elements.sexAtBirthType());
        }
        statement.details().forEach(entry::addExtension);
        for (Statement.Evidence evidence : statement.evidence()) {
            Optional<Type> result = Optional.ofNullable(evidence.result()).flatMap(results);
            entry.addExtension("supportingInfo", result.orElseGet(evidence::description));
        }
        DateTimeType observed = statement.observed();
        say(
                Topic.valueOf(statement.fact().name()),
                new Saying(
                        verb,
                        Slots.of(statement.fact(), statement.channel()),
                        Stamp.instanceOf(statement.instance()),
                        entry.hasExtension() ? Item.of(entry) : null,
                        statement.given() == null ? null : Moments.endOf(statement.given()),
                        observed == null ? null : observed.getValueAsString(),
                        statement.field(),
                        statement.performers().isEmpty()
                                ? null
                                : statement.performers().stream().map(Item::of).toList()));
    }

    private void say(Topic topic, Saying saying) {
        sayings.computeIfAbsent(topic, unused -> new ArrayList<>()).add(saying);
    }
}
