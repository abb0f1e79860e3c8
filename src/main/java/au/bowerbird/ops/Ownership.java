package au.bowerbird.ops;

import static au.bowerbird.ops.Sightings.has;
import static au.bowerbird.ops.Sightings.hasValueOf;
import static au.bowerbird.ops.Sightings.isSameElsewhere;

import au.bowerbird.change.Key;
import au.bowerbird.change.Sighting;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.ledger.Listing;
import au.bowerbird.merge.patient.Authorities;
import jakarta.inject.Singleton;
import java.util.Collections;
import java.util.List;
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

    private final Journal journal;
    private final Patients patients;
    private final Sightings sightings;

    Ownership(Journal journal, Patients patients, Sightings sightings) {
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

    /** Lists the keys that their records may be filed under. {@link #isFound} must then choose among those records. */
    List<Key> keysToSearch(Sought sought) {
        var own = sought.keys();
        sightings.refile(own);
        var spellings =
                own.stream().filter(Authorities::isApart).flatMap(key -> patients.keysWith(key.value()).stream());
        return Stream.concat(own.stream(), spellings).distinct().toList();
    }

    boolean isFound(Entry record, Sought sought) {
        var own = sought.keys();
        if (own.stream().noneMatch(Authorities::isApart) || isFiledUnder(record, own)) {
            return !isSomeoneElses(record, sought);
        }
        return isUnsettled(record)
                && sightings.withFormerNumbers(record).stream()
                        .anyMatch(person -> own.stream().anyMatch(key -> has(person, key)));
    }

    /** A record that may be theirs, and waits for an operator to say so, is not yet someone else's. */
    boolean isSomeoneElses(Entry record, Sought sought) {
        if (!isUnsettled(record)
                || (record.status() == Status.HELD && Assigning.isInDoubt(record))
                || isFiledUnder(record, sought.typed())
                // The start usually shows that it is theirs, which saves reading an attachment.
                || !areStrangers(withTheirNumbers(sightings.atStartOf(record), sought), sought)) {
            return false;
        }
        var people = withTheirNumbers(sightings.withFormerNumbers(record), sought);
        return !people.isEmpty() && areStrangers(people, sought);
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

    private boolean areStrangers(List<Sighting> people, Sought sought) {
        return people.stream()
                .allMatch(person -> sought.people().stream().allMatch(member -> isStranger(person, member)));
    }

    private boolean isStranger(Sighting person, Listing member) {
        var ihi = person.identity().ihi();
        if ((ihi != null && member.keys().contains(Key.of(ihi)))
                || isSameElsewhere(person, member.names(), member.born())) {
            return false;
        }
        boolean isBornApart = !person.born().isEmpty() && !person.born().equals(member.born());
        boolean isNamedApart = !person.names().isEmpty() && !Sightings.sharesAName(person, member.names());
        return (isBornApart && isNamedApart) || sightings.isNumberedApart(person, member.keys());
    }
}
