package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Entries;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Addresses;
import au.bowerbird.meaning.Coded;
import au.bowerbird.meaning.Identifiers;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.Address.AddressType;
import org.hl7.fhir.r4.model.Address.AddressUse;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointUse;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.Period;

/** XPN, XAD and XTN: names, addresses and telecoms. */
record ContactMapping(MessageContext reading) {
    private static final Pattern NUMBER = Pattern.compile("[\\d ()+-]*\\d[\\d ()+-]*");

    private static final Pattern LOCAL_NUMBER = Pattern.compile("[2-9][\\d -]{7,8}");
    private static final Set<String> MOBILE_EQUIPMENT = Set.of("CP", "M", "MOB", "MOBILE");
    private static final Set<String> MOBILE_USES = Set.of("PRS", "MOB", "MOBILE");

    /** What a repeating field says: nothing, that it is cleared, or its entries. */
    static <T extends Element> List<Entries<T>> entries(
            Segment segment, int field, String slot, Function<Value, T> read) {
        return several(segment, field, slot, value -> Stream.of(read.apply(value)), 1);
    }

    static List<Entries<ContactPoint>> telecoms(Segment segment, int field, String slot, ContactPointUse use) {
        return several(segment, field, slot, xtn -> telecoms(xtn, use), 1, 4, 7, 12);
    }

    /** A practitioner's or organisation's numbers, without any that are marked as a home's or a person's own. */
    static List<ContactPoint> atWork(Segment segment, int field) {
        return segment.repeats(field).stream()
                .filter(xtn -> !xtn.text(2).matches("(?i)PRN|ORN|VHN|PRS"))
                .flatMap(xtn -> telecoms(xtn, ContactPointUse.WORK))
                .collect(Collectors.toList());
    }

    private static <T extends Element> List<Entries<T>> several(
            Segment segment, int field, String slot, Function<Value, Stream<T>> read, int... valueParts) {
        List<T> values = segment.repeats(field).stream()
                .filter(value -> !value.isEmpty())
                .flatMap(read)
                .filter(value -> !value.isEmpty())
                .toList();
        return values.isEmpty()
                        && IntStream.of(valueParts)
                                .noneMatch(
                                        part -> segment.first(field).part(part).clears())
                ? List.of()
                : List.of(new Entries<>(slot, values, segment.at(field)));
    }

    HumanName name(Value xpn, String field) {
        HumanName name = new HumanName().setFamily(family(xpn.part(1)));
        Stream.of(xpn.part(2).wholeText(), xpn.text(3))
                .filter(given -> !given.isEmpty())
                .forEach(name::addGiven);
        if (name.isEmpty()) {
            return name;
        }
        Stream.of(xpn.text(5)).filter(prefix -> !prefix.isEmpty()).forEach(name::addPrefix);
        Stream.of(xpn.text(4), xpn.text(6), xpn.text(14))
                .filter(suffix -> !suffix.isEmpty())
                .forEach(name::addSuffix);
        Coding use = reading.codes().required("name-use", Coded.plain(xpn.text(7)), field);
        name.setUse(use == null ? null : NameUse.fromCode(use.getCode()));
        Period period = reading.times().period(xpn.text(12), xpn.text(13), field);
        return name.setPeriod(period == null ? reading.times().range(xpn.part(10), field) : period);
    }

    Address address(Value xad, String field) {
        Value street = xad.part(1);
        String line = hasBareAmpersand(street)
                ? street.wholeText()
                : MessageContext.firstOf(street.text(1), MessageContext.joined(" ", street.text(3), street.text(2)));
        Address address = new Addresses(reading.codes())
                .address(
                        List.of(line, xad.part(2).wholeText()),
                        xad.text(3),
                        xad.text(4),
                        xad.text(5),
                        xad.text(6),
                        field);
        if (address.isEmpty()) {
            return address;
        }
        switch (xad.text(7).toUpperCase(Locale.ROOT)) {
            case "H", "P" -> address.setUse(AddressUse.HOME);
            case "B", "O" -> address.setUse(AddressUse.WORK);
            case "N", "BDL", "BR", "F" -> {
                reading.findings()
                        .leftOut(
                                field,
                                "an address of type " + xad.text(7)
                                        + " is a place of birth or origin, not where the person lives");
                return new Address();
            }
            case "C", "V", "TM" -> address.setUse(AddressUse.TEMP);
            case "BA" -> address.setUse(AddressUse.OLD);
            case "BI" -> address.setUse(AddressUse.BILLING);
            case "M", "SH" -> address.setType(AddressType.POSTAL);
            default -> {}
        }
        return address.setPeriod(reading.times().period(xad.text(13), xad.text(14), field));
    }

    /** One XTN may hold a number and an email address. Senders put either in XTN-1, -4, -7, -9 or -12. */
    private static Stream<ContactPoint> telecoms(Value xtn, ContactPointUse fieldUse) {
        String equipment = xtn.text(3).toUpperCase(Locale.ROOT);
        String code = xtn.text(2).toUpperCase(Locale.ROOT);
        String country = xtn.text(5).isEmpty() || xtn.text(5).startsWith("+") ? xtn.text(5) : "+" + xtn.text(5);
        // The local number may stand alone in XTN-1, beside its area code, or the whole number in the area code's
        // place.
        String local = MessageContext.firstOf(
                xtn.text(7),
                (xtn.text(6).length() < 4
                                ? LOCAL_NUMBER.matcher(xtn.text(1)).matches()
                                : xtn.text(6).matches("04\\d\\d") && xtn.text(1).matches("\\d{3} ?\\d{3}"))
                        ? xtn.text(1)
                        : "");
        String inParts = local.isEmpty() && xtn.text(6).length() < 8
                ? ""
                : MessageContext.joined(
                        " ",
                        country,
                        dialled(country, xtn.text(6)),
                        xtn.text(6).isEmpty() ? dialled(country, local) : local);
        boolean isFuller = xtn.text(6).isEmpty()
                && xtn.text(5).isEmpty()
                && NUMBER.matcher(xtn.text(1)).matches()
                && StringUtils.getDigits(xtn.text(1)).matches("\\d+" + StringUtils.getDigits(local));
        boolean saysEmail = code.equals("NET") || equipment.equals("INTERNET") || equipment.equals("X.400");
        String email = Stream.of(xtn.text(4), xtn.text(1), xtn.text(12), xtn.text(7), xtn.text(9))
                .filter(text -> text.contains("@"))
                .findFirst()
                .orElse(
                        saysEmail && !NUMBER.matcher(xtn.text(4)).matches() && !Identifiers.isStandIn(xtn.text(4))
                                ? xtn.text(4)
                                : "");
        String number = Stream.concat(
                        Stream.of(xtn.text(12), isFuller ? xtn.text(1) : inParts, xtn.text(1)),
                        Stream.of(xtn.text(4), xtn.text(9)).filter(NUMBER.asMatchPredicate()))
                .filter(text -> !Identifiers.isStandIn(text) && !text.contains("@"))
                .findFirst()
                .orElse("");
        ContactPointUse use = code.equals("WPN") ? ContactPointUse.WORK : fieldUse;
        ContactPointSystem system =
                switch (equipment) {
                    case "FX", "FAX" -> ContactPointSystem.FAX;
                    case "BP" -> ContactPointSystem.PAGER;
                    case "MD", "SAT", "TDD", "TTY" -> ContactPointSystem.OTHER;
                    default -> ContactPointSystem.PHONE;
                };
        boolean mobile = MOBILE_EQUIPMENT.contains(equipment) || MOBILE_USES.contains(code);
        ContactPoint phone = new ContactPoint()
                .setSystem(system)
                .setValue(xtn.text(8).isEmpty() ? number : number + " ext. " + xtn.text(8))
                .setUse(mobile ? ContactPointUse.MOBILE : use);
        Stream.Builder<ContactPoint> both = Stream.builder();
        if (!number.isEmpty() && (email.isEmpty() || number.chars().anyMatch(Character::isDigit))) {
            both.add(phone);
        }
        if (!email.isEmpty()) {
            both.add(new ContactPoint()
                    .setSystem(ContactPointSystem.EMAIL)
                    .setValue(email)
                    .setUse(use));
        }
        return both.build();
    }

    /** Australia's and New Zealand's leading 0 is not dialled after their country codes. */
    private static String dialled(String country, String national) {
        return country.equals("+61") || country.equals("+64") ? StringUtils.removeStart(national, '0') : national;
    }

    private static String family(Value fn) {
        return hasBareAmpersand(fn)
                ? fn.wholeText()
                : MessageContext.firstOf(
                        fn.text(1), MessageContext.joined(" ", fn.text(2), fn.text(3), fn.text(4), fn.text(5)));
    }

    /** "Cnr King & Queen St": an ampersand between spaces is a word, not a separator. */
    private static boolean hasBareAmpersand(Value component) {
        return component.wholeText().contains(" & ");
    }
}
