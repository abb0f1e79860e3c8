package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.ProviderNumbers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.PractitionerRole;
import org.hl7.fhir.r4.model.Reference;

/** XCN to a reference, and to the Practitioner and roles behind it. */
record PractitionerMapping(MessageContext reading) {
    /** The repetitions of an XCN field that name one person. */
    private record Named(Value first, List<Identifier> numbers) {}

    static String displayOf(Value xcn) {
        String name = MessageContext.joined(" ", xcn.text(6), xcn.text(3), xcn.text(4), xcn.text(2));
        return name.isEmpty() ? xcn.text(1) : name;
    }

    List<Reference> in(Segment segment, int field) {
        return of(segment.repeats(field), segment.at(field), role -> {});
    }

    /**
     * Australian senders repeat a person for each of their numbers.
     *
     * @param describe adds what the segment says of their role
     */
    List<Reference> of(List<Value> repeats, String field, Consumer<PractitionerRole> describe) {
        List<Named> people = new ArrayList<>();
        for (Value xcn :
                repeats.stream().filter(xcn -> !displayOf(xcn).isEmpty()).toList()) {
            // The numbers still tell namesakes apart when no Practitioner is written.
            Findings findings = reading.produces("Practitioner") ? reading.findings() : new Findings();
            Optional<Identifier> number = new ProviderNumbers(findings)
                    .ofPractitioner(
                            xcn.text(1),
                            xcn.text(13).toUpperCase(Locale.ROOT),
                            new Authority(xcn.part(9).text(1), xcn.part(9).text(2)),
                            reading.sender(),
                            field);
            Named person = people.stream()
                    .filter(known -> isSame(known, xcn, number))
                    .findFirst()
                    .orElseGet(() -> {
                        people.add(new Named(xcn, new ArrayList<>()));
                        return people.get(people.size() - 1);
                    });
            number.ifPresent(person.numbers()::add);
        }
        return people.stream().map(person -> mention(person, field, describe)).collect(Collectors.toList());
    }

    /** Makes a practitioner with these numbers, leaving out any provider number, which belongs to a role. */
    static Practitioner practitioner(List<Identifier> numbers) {
        Practitioner practitioner = new Practitioner()
                .setIdentifier(distinct(numbers.stream().filter(id -> !ProviderNumbers.isOfARole(id))));
        practitioner.getMeta().addProfile(Uris.AU_CORE + "au-core-practitioner");
        return practitioner;
    }

    List<PractitionerRole> roles(List<Identifier> numbers, Consumer<PractitionerRole> describe) {
        return distinct(numbers.stream().filter(ProviderNumbers::isOfARole)).stream()
                .map(number -> {
                    PractitionerRole role = new PractitionerRole().addIdentifier(number);
                    role.getMeta().addProfile(Uris.AU_CORE + "au-core-practitionerrole");
                    if (reading.produces("PractitionerRole")) {
                        describe.accept(role);
                    }
                    return role;
                })
                .toList();
    }

    private Reference mention(Named person, String field, Consumer<PractitionerRole> describe) {
        Value xcn = person.first();
        if (!reading.produces("Practitioner")) {
            return new Reference().setDisplay(displayOf(xcn));
        }
        Practitioner practitioner = practitioner(person.numbers());
        if (!xcn.text(2).isEmpty()) {
            HumanName name = practitioner.addName().setFamily(xcn.text(2));
            Stream.of(xcn.text(3), xcn.text(4))
                    .filter(given -> !given.isEmpty())
                    .forEach(name::addGiven);
            Stream.of(xcn.text(5)).filter(suffix -> !suffix.isEmpty()).forEach(name::addSuffix);
            Stream.of(xcn.text(6)).filter(prefix -> !prefix.isEmpty()).forEach(name::addPrefix);
        }
        return reading.parties().mention(practitioner, roles(person.numbers(), describe), displayOf(xcn), field);
    }

    /** Two numbers from one authority are two people, but a person has a provider number for each place. */
    private static boolean isSame(Named known, Value xcn, Optional<Identifier> number) {
        return !xcn.text(2).isEmpty()
                && xcn.text(2).equalsIgnoreCase(known.first().text(2))
                && xcn.text(3).equalsIgnoreCase(known.first().text(3))
                && number
                        .filter(id ->
                                !(ProviderNumbers.isOfARole(id) && !xcn.text(3).isEmpty()))
                        .stream()
                        .noneMatch(id -> known.numbers().stream()
                                .anyMatch(other -> other.getSystem().equals(id.getSystem())
                                        && !other.getValue().equals(id.getValue())));
    }

    private static List<Identifier> distinct(Stream<Identifier> numbers) {
        Set<Key> seen = new HashSet<>();
        return numbers.filter(id -> seen.add(Key.of(id)))
                .sorted(ProviderNumbers.SUREST_FIRST)
                .collect(Collectors.toList());
    }
}
