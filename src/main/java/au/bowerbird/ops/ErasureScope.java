package au.bowerbird.ops;

import static au.bowerbird.ops.Sightings.has;
import static au.bowerbird.ops.Sightings.hasValueOf;
import static au.bowerbird.ops.Sightings.isSame;
import static au.bowerbird.ops.Sightings.isSameElsewhere;
import static au.bowerbird.ops.Sightings.wordsOfEach;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Sighting;
import au.bowerbird.change.Uris;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.ledger.Listing;
import au.bowerbird.record.Format;
import au.bowerbird.service.Upkeep;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out whom an erasure is about, and which records are theirs. */
@Singleton
class ErasureScope {
    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofMinutes(1);

    /** A shorter number may be in any text by chance, as a set id, a part of a date or a postcode. */
    private static final int SHORTEST_TELLING_NUMBER = 5;

    /**
     * One person, and all the records that name them.
     *
     * @param family the patient and those merged into them. What the ledger does not know of them is in a listing with no reference.
     * @param spared the undelivered records that have one of their numbers, but may be about someone else
     */
    record Subject(List<Listing> family, List<Entry> records, List<Entry> spared) {
        /** Lists what must be dealt with first. */
        List<Long> obstacles() {
            return records.stream()
                    .filter(ErasureScope::isObstacle)
                    .map(Entry::id)
                    .toList();
        }

        List<Long> sparedIds() {
            return spared.stream().map(Entry::id).toList();
        }

        Listing patient() {
            return family.get(0);
        }

        boolean isListed() {
            return !patient().patient().isEmpty();
        }

        /** Gives the references of those who are in the ledger. */
        Set<String> references() {
            return family.stream()
                    .map(Listing::patient)
                    .filter(patient -> !patient.isEmpty())
                    .collect(Collectors.toSet());
        }

        List<Key> keys() {
            return family.stream()
                    .flatMap(member -> member.keys().stream())
                    .distinct()
                    .toList();
        }

        /** Leaves out initials. */
        Set<String> nameWords() {
            return family.stream()
                    .flatMap(member -> member.names().stream())
                    .flatMap(name -> IndexWords.of(name).stream())
                    .filter(word -> word.length() > 1)
                    .collect(Collectors.toSet());
        }
    }

    private final Journal journal;
    private final Patients patients;
    private final Browsing browsing;
    private final Sightings sightings;
    private final Ownership ownership;
    private final RecordLookup lookup;
    private final Upkeep upkeep;

    ErasureScope(
            Journal journal,
            Patients patients,
            Browsing browsing,
            Sightings sightings,
            Ownership ownership,
            RecordLookup lookup,
            Upkeep upkeep) {
        this.journal = journal;
        this.patients = patients;
        this.browsing = browsing;
        this.sightings = sightings;
        this.ownership = ownership;
        this.lookup = lookup;
        this.upkeep = upkeep;
    }

    Subject ofPatient(String id) {
        var patient = patients.survivor(id);
        awaitTheIndex();
        return withRecords(patients.family(patient));
    }

    /** Gives the first person that a record names, though they may never have reached the ledger. */
    Subject ofRecord(long id) {
        var record = browsing.entry(id);
        awaitTheIndex();
        var family = sightings.in(record).stream()
                .findFirst()
                .filter(first -> !Assigning.isInDoubt(record))
                .filter(first -> record.format() != Format.ROW || record.status() != Status.REFUSED)
                .flatMap(this::familyOf);
        if (family.isPresent()) {
            var subject = withRecords(family.get());
            return new Subject(
                    subject.family(),
                    Stream.concat(subject.records().stream(), Stream.of(record))
                            .distinct()
                            .toList(),
                    subject.spared().stream().filter(other -> other.id() != id).toList());
        }
        if (record.status() == Status.DELIVERED) {
            throw RequestFailure.conflict(
                    "This record does not surely say who its patient is now: erase them from their own page.");
        }
        var names = sightings.wordingOf(record).names().stream().limit(1).toList();
        return new Subject(
                List.of(new Listing("", String.join("", names), "", names, List.of(), List.of(), null)),
                List.of(record),
                List.of());
    }

    /** Lists the records that are left with the person's IHI, or with a number of theirs and a word of their name. */
    List<Long> stillMentioning(Subject subject) {
        var ids = new TreeSet<>(subject.sparedIds());
        for (var key : subject.keys()) {
            for (var name :
                    key.system().equals(Uris.IHI) || subject.nameWords().isEmpty() ? Set.of("") : subject.nameWords()) {
                spellingsOf(key)
                        .forEach(number ->
                                ids.addAll(lookup.ids(null, number + " " + name, EnumSet.allOf(Status.class))));
            }
        }
        return List.copyOf(ids);
    }

    /** Follows the numbers from record to record, and into the ledger. It gives nobody if any of them may be someone else's. */
    private Optional<List<Listing>> familyOf(Sighting first) {
        var seen = new ArrayList<>(List.of(first));
        var numbers = new LinkedHashMap<Key, Listing.PatientNumber>();
        var listed = new LinkedHashSet<Listing>();
        for (int i = 0; i < seen.size(); i++) {
            for (var number : numbersOf(seen.get(i).identity())) {
                var key = number.key();
                if (numbers.putIfAbsent(key, number) != null) {
                    continue;
                }
                var holder = patients.holding(key);
                holder.ifPresent(listed::add);
                patients.numbered(key.value()).stream()
                        .filter(patient -> isSameElsewhere(first, patient.names(), patient.born()))
                        .forEach(listed::add);
                // The ledger speaks for the delivered records of a patient whom it has.
                Stream.concat(
                                undeliveredWith(key).stream(),
                                holder.isEmpty() ? lookup.withKeys(List.of(key)).stream() : Stream.empty())
                        .flatMap(record -> sightings.in(record).stream())
                        .filter(other -> has(other, key)
                                || (hasValueOf(other, key) && isSameElsewhere(first, other.names(), other.born())))
                        .forEach(seen::add);
            }
        }
        var family = new ArrayList<Listing>();
        listed.forEach(patient -> family.addAll(patients.family(patient)));
        if (numbers.isEmpty()
                || listed.size() > 1
                || !seen.stream().allMatch(other -> isSame(first, other.names(), other.born()))
                || !(family.isEmpty()
                        || family.stream().anyMatch(member -> isSame(first, member.names(), member.born())))) {
            return Optional.empty();
        }
        family.add(new Listing(
                "", first.names().get(0), first.born(), first.names(), List.copyOf(numbers.values()), List.of(), null));
        return Optional.of(family);
    }

    private static List<Listing.PatientNumber> numbersOf(Identity identity) {
        var numbers = new ArrayList<Listing.PatientNumber>();
        for (var number : identity.recordNumbers()) {
            var authority = number.identifier().getAssigner().getDisplay();
            number.keys()
                    .forEach(key -> numbers.add(new Listing.PatientNumber(
                            key.system(), key.value(), requireNonNullElse(authority, key.system()), false)));
        }
        if (identity.ihi() != null) {
            numbers.add(new Listing.PatientNumber(Uris.IHI, identity.ihi().getValue(), "IHI", false));
        }
        return numbers;
    }

    /** A record that was refused or ignored has no keys in the journal, so it is found by its text and read again. */
    private Subject withRecords(List<Listing> family) {
        var subject = new Subject(family, List.of(), List.of());
        var found = new TreeMap<Long, Entry>();
        sightings.refile(subject.keys());
        lookup.withKeys(subject.keys()).forEach(record -> found.put(record.id(), record));
        for (var key : subject.keys()) {
            for (var record : undeliveredWith(key)) {
                if (journal.records().keys(record.id()).isEmpty() && isTheirs(record, key, family)) {
                    found.put(record.id(), record);
                }
            }
        }
        ownership
                .unfiledWithTheirNumbers(new Ownership.Sought(family, List.of()))
                .forEach(record -> found.put(record.id(), record));
        var spared = found.values().stream()
                .filter(record -> !isObstacle(record) && ownership.mayBeSomeoneElses(record, family))
                .toList();
        spared.forEach(record -> found.remove(record.id()));
        return new Subject(family, List.copyOf(found.values()), spared);
    }

    private static boolean isObstacle(Entry record) {
        return record.status() == Status.PENDING || (record.status() == Status.HELD && Assigning.isInDoubt(record));
    }

    /** The record has the key's value somewhere in its text, which may be outside its PID-3. */
    private boolean isTheirs(Entry record, Key key, List<Listing> family) {
        if (key.system().equals(Uris.IHI)) {
            return true;
        }
        var numbered = sightings.in(record).stream()
                .filter(sighting -> hasValueOf(sighting, key))
                .toList();
        if (!numbered.isEmpty()) {
            return numbered.stream()
                    .anyMatch(sighting -> has(sighting, key)
                            || family.stream()
                                    .anyMatch(member -> isSameElsewhere(sighting, member.names(), member.born())));
        }
        var words = Set.copyOf(IndexWords.of(sightings.wordingOf(record).text()));
        return key.value().length() >= SHORTEST_TELLING_NUMBER
                && isAnyNamedIn(words, family.stream())
                && !isAnyNamedIn(
                        words,
                        patients.numbered(key.value()).stream()
                                .flatMap(holder -> patients.family(holder).stream())
                                .filter(namesake -> !family.contains(namesake)));
    }

    private static boolean isAnyNamedIn(Set<String> words, Stream<Listing> people) {
        return people.flatMap(person -> wordsOfEach(person.names()).stream()).anyMatch(words::containsAll);
    }

    /** An IHI may be written in groups of four. */
    private static List<String> spellingsOf(Key key) {
        return key.system().equals(Uris.IHI)
                ? List.of(key.value(), key.value().replaceAll("(\\d{4})(?=\\d)", "$1 "))
                : List.of(key.value());
    }

    private List<Entry> undeliveredWith(Key key) {
        return lookup.entries(spellingsOf(key).stream()
                .flatMap(
                        number -> lookup.ids(null, number, EnumSet.complementOf(EnumSet.of(Status.DELIVERED))).stream())
                .toList());
    }

    private void awaitTheIndex() {
        if (upkeep.catchUp(WAIT_FOR_THE_INDEX) > 0) {
            throw new RequestFailure(503, "Not every record can be searched yet: try again shortly.");
        }
    }
}
