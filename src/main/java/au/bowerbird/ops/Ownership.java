package au.bowerbird.ops;

import static au.bowerbird.ops.Sightings.hasValueOf;
import static au.bowerbird.ops.Sightings.isSameElsewhere;

import au.bowerbird.change.Key;
import au.bowerbird.change.Sighting;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.ledger.Listing;
import jakarta.inject.Singleton;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Tells which records are a patient's. Delivery files each record under its own patient's keys. One that it has not applied
 * still has the keys that it came with, which may be spelt like someone else's.
 */
@Singleton
class Ownership {
    /**
     * Whom a search is for.
     *
     * @param people each patient, with those who were merged into them
     * @param typed the keys that the searcher's own number stands for, which find a record whoever it is about
     */
    record Sought(List<Listing> people, List<Key> typed) {
        List<Key> keys() {
            return Stream.concat(typed.stream(), people.stream().flatMap(person -> person.keys().stream()))
                    .distinct()
                    .toList();
        }
    }

    private static final int MOST_REFUSED = 200;

    private final Journal journal;
    private final RecordLookup lookup;
    private final Patients patients;
    private final Sightings sightings;

    Ownership(Journal journal, RecordLookup lookup, Patients patients, Sightings sightings) {
        this.lookup = lookup;
        this.journal = journal;
        this.patients = patients;
        this.sightings = sightings;
    }

    Sought ofPatient(Listing patient) {
        return new Sought(patients.family(patient), List.of());
    }

    Sought ofNumber(String number) {
        return sought(patients.numbered(number), patients.keysWith(number));
    }

    /** The authority is given by its name or its system. */
    Sought ofNumber(String number, String authority) {
        var keys = patients.keysWith(number, authority);
        return sought(
                patients.numbered(number).stream()
                        .filter(holder -> !Collections.disjoint(patients.keysOf(holder), keys))
                        .toList(),
                keys);
    }

    /** Lists their keys, once the records that have their numbers are filed rightly. */
    List<Key> keysToSearch(Sought sought) {
        sightings.refile(sought.keys());
        return sought.keys();
    }

    /** Lists the undelivered records that may be theirs, though they are not filed under their keys. */
    List<Entry> unfiled(Sought sought) {
        return unfiledWithTheirNumbers(sought).stream()
                .filter(record -> !isSomeoneElses(record, sought))
                .toList();
    }

    /** Such a record has another spelling of a key, or was refused and has none. */
    List<Entry> unfiledWithTheirNumbers(Sought sought) {
        var own = sought.keys();
        var numbers = own.stream().map(Key::value).distinct().toList();
        var spellings = numbers.stream()
                .flatMap(number -> patients.keysWith(number).stream())
                .filter(key -> !own.contains(key))
                .toList();
        var spelt = spellings.isEmpty()
                ? List.<Long>of()
                : lookup.ids(spellings, "", EnumSet.complementOf(EnumSet.of(Status.DELIVERED)));
        return Stream.concat(
                        lookup.entries(spelt).stream(),
                        numbers.stream().flatMap(number -> lookup.latestRefused(number, MOST_REFUSED).stream()))
                .distinct()
                .filter(record -> isUnsettled(record)
                        && sightings.withFormerNumbers(record).stream()
                                .anyMatch(person -> sightings.mayHave(person, own)))
                .toList();
    }

    /** Lists the refused records that give this as a patient's number, from any authority. */
    List<Entry> refusedWith(String number) {
        return lookup.latestRefused(number, MOST_REFUSED).stream()
                .filter(record -> sightings.atStartOf(record).stream()
                        .flatMap(person -> person.identity().keys().stream())
                        .anyMatch(key -> key.value().equalsIgnoreCase(number)))
                .toList();
    }

    /** Whether delivery would give it to another patient. */
    boolean isSomeoneElses(Entry record, Sought sought) {
        return isAboutOthers(record, sought, this::isStranger);
    }

    /**
     * A patient's own number with another name and birth date may be a mistake, or an unknown patient who has been identified. A
     * number that may be either of two patients' is surely theirs only with their name and their birth date.
     */
    boolean mayBeSomeoneElses(Entry record, List<Listing> family) {
        var sought = new Sought(family, List.of());
        return isAboutOthers(
                record,
                sought,
                (person, member) -> isStranger(person, member)
                        || isUnlike(person, member)
                        || (!isSameElsewhere(person, member.names(), member.born())
                                && sightings.isAmbiguous(person, sought.keys()))
                        || (isNamedApart(person, member)
                                && person.born().isEmpty()
                                && sightings.isOfAnotherType(person, member.keys())));
    }

    /** A record that waits for an operator to say whose it is, is not yet someone else's. */
    private boolean isAboutOthers(Entry record, Sought sought, BiPredicate<Sighting, Listing> differ) {
        Predicate<Sighting> isOther = person ->
                sought.people().stream().allMatch(member -> !hasIhiOf(person, member) && differ.test(person, member));
        if (!isUnsettled(record)
                || (record.status() == Status.HELD && Assigning.isInDoubt(record))
                || isFiledUnder(record, sought.typed())
                // The start usually shows that it is theirs, which saves reading an attachment.
                || !withTheirNumbers(sightings.atStartOf(record), sought).stream()
                        .allMatch(isOther)) {
            return false;
        }
        var people = withTheirNumbers(sightings.withFormerNumbers(record), sought);
        return !people.isEmpty() && people.stream().allMatch(isOther);
    }

    private Sought sought(List<Listing> holders, List<Key> typed) {
        return new Sought(
                holders.stream()
                        .flatMap(holder -> patients.family(holder).stream())
                        .toList(),
                typed);
    }

    /** Neither delivery nor an operator has said whose it is. */
    private boolean isUnsettled(Entry record) {
        return record.status() != Status.DELIVERED
                && journal.amendments().assigneeOf(record.id()).isEmpty();
    }

    private boolean isFiledUnder(Entry record, List<Key> keys) {
        return !keys.isEmpty()
                && journal.records().keys(record.id()).stream()
                        .anyMatch(filed -> keys.stream().map(Key::inGroup).anyMatch(filed.inGroup()::equals));
    }

    private static List<Sighting> withTheirNumbers(List<Sighting> people, Sought sought) {
        var keys = sought.keys();
        return people.stream()
                .filter(person -> keys.stream().anyMatch(key -> hasValueOf(person, key)))
                .toList();
    }

    private boolean isStranger(Sighting person, Listing member) {
        return sightings.leadsElsewhere(person, member.keys())
                || (isUnlike(person, member) && sightings.isOfAnotherType(person, member.keys()))
                || (!isSameElsewhere(person, member.names(), member.born())
                        && sightings.isNumberedApart(person, member.keys()));
    }

    private static boolean isUnlike(Sighting person, Listing member) {
        return !person.born().isEmpty() && !person.born().equals(member.born()) && isNamedApart(person, member);
    }

    private static boolean isNamedApart(Sighting person, Listing member) {
        return !person.names().isEmpty() && !Sightings.sharesAName(person, member.names());
    }

    private static boolean hasIhiOf(Sighting person, Listing member) {
        var ihi = person.identity().ihi();
        return ihi != null && member.keys().contains(Key.of(ihi));
    }
}
