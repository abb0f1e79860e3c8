package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Change;
import au.bowerbird.change.Party;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.ProviderNumbers;
import au.bowerbird.source.Pid8;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.hl7.fhir.r4.model.BooleanType;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Practitioner;
import org.hl7.fhir.r4.model.PractitionerRole;

/** STF, with its PRA, GSP and GSR, to a Practitioner and their roles. Home contacts and birth dates are not forwarded. */
record StaffMapping(MessageContext reading) {
    /** Whether a member of staff is active, by the event of a PMU or by MFE-1. */
    private static final Map<String, Boolean> ACTIVE =
            Map.of("B03", false, "B04", true, "B05", false, "B06", false, "MDL", false, "MDC", false, "MAC", true);

    /** @throws Refusal when the message has no STF, or one with no identifier */
    void map() {
        List<Segment> all = reading.message().segments();
        String action = reading.message().event();
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).is("MFE")) {
                action = all.get(i).code(1);
            } else if (all.get(i).is("STF")) {
                add(
                        all.get(i),
                        all.stream()
                                .skip(i + 1)
                                .takeWhile(next -> !next.name().matches("STF|MFE|NK1"))
                                .toList(),
                        action);
            }
        }
        if (reading.message().first("STF").isEmpty()) {
            throw new Refusal(Refusal.Reason.MISSING_FIELD, "STF", "the message has no STF segment");
        }
    }

    private void add(Segment stf, List<Segment> following, String action) {
        List<Segment> practices =
                following.stream().filter(segment -> segment.is("PRA")).toList();
        List<Identifier> numbers = numbers(stf, practices);
        if (numbers.isEmpty()) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD,
                    "STF-2",
                    "member of staff " + stf.occurrence() + " has no identifier");
        }
        Practitioner practitioner = PractitionerMapping.practitioner(numbers);
        Boolean active =
                ACTIVE.getOrDefault(action, Map.of("A", true, "I", false).get(stf.code(7)));
        practitioner.setActiveElement(active == null ? null : new BooleanType(active));
        PersonMapping people = new PersonMapping(reading);
        Person person = new Person(
                people.names(stf, 3, "name"),
                List.of(),
                List.of(),
                Change.silent(),
                people.sexField(stf, 5, Pid8.RECORDED).administrativeSex(),
                new SexAndGenderMapping(reading).statements(following));
        List<PractitionerRole> roles =
                new PractitionerMapping(reading).roles(numbers, role -> describe(role, stf, practices));
        roles.forEach(role -> role.setActiveElement(active == null ? null : new BooleanType(active)));
        reading.parties().add(new Party(practitioner, roles, person, "STF", List.of()));
    }

    private List<Identifier> numbers(Segment stf, List<Segment> practices) {
        ProviderNumbers known = new ProviderNumbers(reading.findings());
        Authority none = new Authority("", "");
        List<Identifier> numbers = new ArrayList<>();
        stf.repeats(2).forEach(cx -> known.ofPractitioner(
                        cx.text(1),
                        cx.text(5).toUpperCase(Locale.ROOT),
                        MessageContext.authorityOfCx(cx),
                        reading.sender(),
                        "STF-2")
                .ifPresent(numbers::add));
        // A licence number in PRA-6 names no authority, so only the national kinds count.
        practices.stream()
                .flatMap(pra -> pra.repeats(6).stream())
                .flatMap(pln -> known
                        .ofPractitioner(
                                pln.text(1), pln.text(2).toUpperCase(Locale.ROOT), none, reading.sender(), "PRA-6")
                        .stream())
                .filter(Identifier::hasType)
                .forEach(numbers::add);
        // The file's own key is what its sender puts in an XCN, unless STF-2 has another number from that sender.
        known.ofPractitioner(stf.text(1), "", none, reading.sender(), "STF-1").ifPresent(key -> {
            boolean isSpare = numbers.stream()
                    .anyMatch(id -> id.getSystem().equals(key.getSystem())
                            && !id.getValue().equals(key.getValue()));
            numbers.add(isSpare ? ProviderNumbers.local("staff-key", reading.sender(), key.getValue()) : key);
        });
        if (numbers.stream()
                        .filter(id -> id.getSystem().equals(Uris.HPI_I))
                        .map(Identifier::getValue)
                        .distinct()
                        .count()
                > 1) {
            throw new Refusal(Refusal.Reason.BAD_VALUE, "STF-2", "there are several different HPI-Is");
        }
        return numbers;
    }

    private void describe(PractitionerRole role, Segment stf, List<Segment> practices) {
        role.setTelecom(ContactMapping.atWork(stf, 10));
        if (stf.text(15).contains("@")) {
            role.addTelecom().setSystem(ContactPointSystem.EMAIL).setValue(stf.text(15));
        }
        Segment pra = practices.stream()
                .filter(each -> practices.size() == 1
                        || each.repeats(6).stream().anyMatch(pln -> pln.text(1)
                                .equalsIgnoreCase(role.getIdentifierFirstRep().getValue())))
                .findFirst()
                .orElse(null);
        if (pra != null) {
            role.setOrganization(new PlaceMapping(reading).coded(pra.first(2), "PRA-2"))
                    .setCode(reading.terms(pra, 3));
            pra.repeats(5).stream()
                    .map(spd -> spd.text(1))
                    .filter(name -> !name.isEmpty())
                    .forEach(name -> role.addSpecialty().setText(name));
        }
    }
}
