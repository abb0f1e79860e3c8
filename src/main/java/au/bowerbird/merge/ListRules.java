package au.bowerbird.merge;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Origin;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.Address;
import org.hl7.fhir.r4.model.Address.AddressUse;
import org.hl7.fhir.r4.model.ContactPoint;
import org.hl7.fhir.r4.model.ContactPoint.ContactPointSystem;
import org.hl7.fhir.r4.model.Element;
import org.hl7.fhir.r4.model.HumanName;
import org.hl7.fhir.r4.model.HumanName.NameUse;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/**
 * How the entries of one repeating element compare.
 *
 * @param kind entries of one kind do one job, so a list that has one has no gap for another
 * @param same the same fact, however it is spelt
 * @param complete fills a table's empty cells from the entry that it supplied before
 * @param rank lower comes first
 */
record ListRules<T extends Element>(
        Function<T, String> kind,
        BiPredicate<T, T> same,
        BiConsumer<T, T> complete,
        java.util.function.ToIntFunction<T> rank) {
    static final ListRules<HumanName> NAMES =
            new ListRules<>(ListRules::kindOfName, ListRules::sameName, ListRules::completeName, ListRules::rankOfName);

    static final ListRules<Address> ADDRESSES = new ListRules<>(
            address -> "address",
            (one, other) -> words(one).equalsIgnoreCase(words(other)) && usesAgree(one.getUse(), other.getUse()),
            ListRules::completeAddress,
            address -> address.getUse() == AddressUse.OLD ? 1 : 0);

    static final ListRules<ContactPoint> TELECOMS = new ListRules<>(
            telecom -> telecom.getSystem()
                    + (telecom.getSystem() == ContactPointSystem.EMAIL ? "" : " " + telecom.getUse()),
            (one, other) -> one.getSystem() == other.getSystem()
                    && compact(one).equalsIgnoreCase(compact(other))
                    && usesAgree(one.getUse(), other.getUse()),
            (sent, before) -> {},
            telecom -> 0);

    /** AU Core wants a family name, so a person's only name goes there. */
    static void asSingleName(HumanName name) {
        name.setFamily(name.getGivenAsSingleString()).getGiven().clear();
    }

    static String words(Address address) {
        return Stream.concat(
                        address.getLine().stream().map(StringType::getValue),
                        Stream.of(address.getCity(), address.getState(), address.getPostalCode()))
                .filter(Objects::nonNull)
                .collect(Collectors.joining(" "));
    }

    /** Drops a current name that another source knows to be a former one, which stays in the list as that. */
    static void dropFormerNames(List<HumanName> names) {
        for (HumanName former :
                names.stream().filter(name -> name.getUse() == NameUse.OLD).toList()) {
            Stamp knower = Stamp.of(former);
            List<HumanName> current = names.stream()
                    .filter(name -> !kindOfName(name).equals("former"))
                    .toList();
            Predicate<HumanName> repeats = name -> isSpeltAs(name, former);
            List<HumanName> knowersOwn = current.stream()
                    .filter(name -> knower != null
                            && Stamp.is(name, stamp -> stamp.owner().equals(knower.owner())))
                    .toList();
            if (knower != null
                    && knower.standing() == Origin.Standing.CURRENT
                    && !knowersOwn.isEmpty()
                    && knowersOwn.stream().noneMatch(repeats)) {
                names.removeAll(current.stream()
                        .filter(name -> Stamp.of(name) != null && repeats.test(name))
                        .filter(name -> name.hasFamily()
                                || knowersOwn.stream().noneMatch(own -> own.getGivenAsSingleString()
                                        .equalsIgnoreCase(spoken(name))))
                        .toList());
            }
        }
        Stamp.number(names);
    }

    /** A name to use may be only a given name. */
    static boolean isSpeltAs(HumanName name, HumanName other) {
        return (name.hasFamily() ? spoken(other) : other.getGivenAsSingleString()).equalsIgnoreCase(spoken(name));
    }

    private static String kindOfName(HumanName name) {
        if (name.getUse() == NameUse.OLD
                || name.getUse() == NameUse.MAIDEN
                || (name.hasPeriod() && Elements.hasEnded(name.getPeriod()))) {
            return "former";
        }
        return name.getUse() == NameUse.USUAL ? "usual" : "current";
    }

    /** A former name is never first. ADT's main name, which is often untyped, outranks a table's or a laboratory's. */
    private static int rankOfName(HumanName name) {
        boolean weak = Stamp.is(name, stamp -> stamp.standing() != Origin.Standing.CURRENT);
        boolean main = !name.hasUse() && Stamp.is(name, stamp -> stamp.slot().equals("name"));
        return switch (kindOfName(name)) {
            case "usual" -> 0;
            case "former" -> name.getUse() == NameUse.OLD ? 7 : 6;
            default -> name.getUse() == NameUse.OFFICIAL ? (weak ? 3 : 1) : main ? (weak ? 4 : 2) : 5;
        };
    }

    private static boolean sameName(HumanName one, HumanName other) {
        return spoken(one).equalsIgnoreCase(spoken(other))
                && kindOfName(one).equals(kindOfName(other))
                && usesAgree(one.getUse(), other.getUse());
    }

    private static String spoken(HumanName name) {
        return (name.getGivenAsSingleString() + " " + requireNonNullElse(name.getFamily(), "")).strip();
    }

    private static void completeName(HumanName sent, HumanName before) {
        if (sameName(sent, before)) {
            return;
        }
        if (!sent.hasFamily()) {
            sent.setFamily(before.getFamily());
        }
        if (!sent.hasGiven()) {
            before.getGiven().forEach(given -> sent.addGiven(given.getValue()));
        }
    }

    /** A new street or suburb is a move, and takes nothing from the old address. */
    private static void completeAddress(Address sent, Address before) {
        boolean moved = (sent.hasLine()
                        && before.hasLine()
                        && !sent.getLine()
                                .get(0)
                                .getValue()
                                .equalsIgnoreCase(before.getLine().get(0).getValue()))
                || (sent.hasCity() && before.hasCity() && !sent.getCity().equalsIgnoreCase(before.getCity()));
        if (moved) {
            return;
        }
        if (!sent.hasLine() && before.hasLine()) {
            before.getLine().forEach(line -> sent.addLine(line.getValue()));
            sent.setText(null);
        }
        sent.setCity(sent.hasCity() ? sent.getCity() : before.getCity());
        sent.setState(sent.hasState() ? sent.getState() : before.getState());
        sent.setPostalCode(sent.hasPostalCode() ? sent.getPostalCode() : before.getPostalCode());
    }

    private static String compact(ContactPoint telecom) {
        return requireNonNullElse(telecom.getValue(), "").replaceAll("[\\s()-]", "");
    }

    private static boolean usesAgree(@Nullable Enum<?> one, @Nullable Enum<?> other) {
        return one == null || other == null || one == other;
    }
}
