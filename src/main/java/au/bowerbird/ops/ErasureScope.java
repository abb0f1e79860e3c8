package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Identity;
import au.bowerbird.change.Key;
import au.bowerbird.change.Sighting;
import au.bowerbird.change.Uris;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.journal.search.TextIndex;
import au.bowerbird.ledger.Listing;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.service.Upkeep;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out whom an erasure is about, and which records are theirs. */
@Singleton
class ErasureScope {
    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofMinutes(1);
    static final int SHORTEST_NAME = 3;

    /**
     * One person, and all the records that name them.
     *
     * @param family the patient and those merged into them. What the ledger does not know of them is in a listing with no reference.
     */
    record Subject(List<Listing> family, List<Entry> records) {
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

        Set<String> nameWords() {
            return wordsOf(
                    family.stream().flatMap(member -> member.names().stream()).toList());
        }
    }

    private final Journal journal;
    private final Patients patients;
    private final Browsing browsing;
    private final CurrentMappings mappings;
    private final Upkeep upkeep;

    ErasureScope(Journal journal, Patients patients, Browsing browsing, CurrentMappings mappings, Upkeep upkeep) {
        this.journal = journal;
        this.patients = patients;
        this.browsing = browsing;
        this.mappings = mappings;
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
        var family = sightingsIn(record).stream()
                .findFirst()
                .filter(first -> !Assigning.isInDoubt(record))
                .flatMap(this::familyOf);
        if (family.isPresent()) {
            var subject = withRecords(family.get());
            return new Subject(
                    subject.family(),
                    Stream.concat(subject.records().stream(), Stream.of(record))
                            .distinct()
                            .toList());
        }
        if (record.status() == Status.DELIVERED) {
            throw RequestFailure.conflict(
                    "This record does not surely say who its patient is now: erase them from their own page.");
        }
        var names = wordingOf(record).names().stream().limit(1).toList();
        return new Subject(
                List.of(new Listing("", String.join("", names), "", names, List.of(), List.of(), null)),
                List.of(record));
    }

    /** Follows the numbers from record to record, and into the ledger. It gives nobody if any of them may be someone else's. */
    private Optional<List<Listing>> familyOf(Sighting first) {
        var sightings = new ArrayList<>(List.of(first));
        var numbers = new LinkedHashMap<Key, Listing.PatientNumber>();
        var listed = new LinkedHashSet<Listing>();
        for (int i = 0; i < sightings.size(); i++) {
            for (var number : numbersOf(sightings.get(i).identity())) {
                var key = number.key();
                if (numbers.putIfAbsent(key, number) != null) {
                    continue;
                }
                var holder = patients.holding(key);
                holder.ifPresent(listed::add);
                // An authority may have been spelt in another way.
                patients.numbered(key.value()).stream()
                        .filter(patient -> isSurely(first, patient))
                        .forEach(listed::add);
                if (holder.isEmpty()) {
                    Stream.concat(undeliveredWith(key.value()).stream(), search(List.of(key), List.of()).stream())
                            .distinct()
                            .flatMap(record -> sightingsIn(record).stream())
                            .filter(other -> has(other, key))
                            .forEach(sightings::add);
                }
            }
        }
        var family = new ArrayList<Listing>();
        listed.forEach(patient -> family.addAll(patients.family(patient)));
        if (listed.size() > 1
                || !sightings.stream().allMatch(other -> mayBe(first, other.names(), other.born()))
                || !(family.isEmpty()
                        || family.stream().anyMatch(member -> mayBe(first, member.names(), member.born())))) {
            return Optional.empty();
        }
        var names = sightings.stream()
                .flatMap(sighting -> sighting.names().stream())
                .distinct()
                .toList();
        family.add(new Listing(
                "",
                names.isEmpty() ? "" : names.get(0),
                first.born(),
                names,
                List.copyOf(numbers.values()),
                List.of(),
                null));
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
        var subject = new Subject(family, List.of());
        var found = new TreeMap<Long, Entry>();
        search(subject.keys(), List.of()).forEach(record -> found.put(record.id(), record));
        for (var key : subject.keys()) {
            for (var record : undeliveredWith(key.value())) {
                if (journal.records().keys(record.id()).isEmpty() && isTheirs(record, key, subject)) {
                    found.put(record.id(), record);
                }
            }
        }
        return new Subject(family, List.copyOf(found.values()));
    }

    /** The record has the key's value somewhere in its text. */
    private boolean isTheirs(Entry record, Key key, Subject subject) {
        if (key.system().equals(Uris.IHI)) {
            return true;
        }
        var sightings = sightingsIn(record);
        return sightings.isEmpty()
                ? !Collections.disjoint(
                        subject.nameWords(), IndexWords.of(wordingOf(record).text()))
                : sightings.stream().anyMatch(sighting -> has(sighting, key) || isSurely(sighting, subject.patient()));
    }

    private static boolean has(Sighting sighting, Key key) {
        return sighting.identity().keys().stream().map(Key::inGroup).anyMatch(key.inGroup()::equals);
    }

    /** Neither the birth date nor the name speaks against it. */
    private static boolean mayBe(Sighting sighting, List<String> names, String born) {
        var ours = wordsOf(sighting.names());
        var theirs = wordsOf(names);
        return (born.isEmpty() || sighting.born().isEmpty() || born.equals(sighting.born()))
                && (ours.isEmpty() || theirs.isEmpty() || !Collections.disjoint(ours, theirs));
    }

    /** Given the same number from whatever authority, a whole name speaks for it and the birth date not against it. */
    private static boolean isSurely(Sighting sighting, Listing patient) {
        return mayBe(sighting, patient.names(), patient.born())
                && sighting.names().stream()
                        .map(IndexWords::of)
                        .anyMatch(words -> words.size() > 1
                                && patient.names().stream()
                                        .anyMatch(name -> IndexWords.of(name).containsAll(words)));
    }

    private static Set<String> wordsOf(List<String> names) {
        return names.stream()
                .flatMap(name -> IndexWords.of(name).stream())
                .filter(word -> word.length() >= SHORTEST_NAME)
                .collect(Collectors.toSet());
    }

    private List<Entry> undeliveredWith(String number) {
        var terms = TextIndex.Term.inText(number)
                .map(term -> new TextIndex.Term(term.word(), false))
                .toList();
        return terms.isEmpty() ? List.of() : search(null, terms);
    }

    /** When no keys are given, this searches only the records that may have no keys. */
    private List<Entry> search(@Nullable List<Key> keys, List<TextIndex.Term> terms) {
        var criteria = new Criteria(
                null, null, null, null, null, null, Long.MAX_VALUE, 1, new Criteria.Detail(null, null, keys, terms));
        var statuses = keys == null ? EnumSet.complementOf(EnumSet.of(Status.DELIVERED)) : EnumSet.allOf(Status.class);
        return LongStream.of(journal.records().ids(criteria, statuses))
                .boxed()
                .flatMap(id -> journal.records().find(id).stream())
                .toList();
    }

    private List<Sighting> sightingsIn(Entry record) {
        return new Mapper(mappings.get()).sightings(incoming(record));
    }

    private Wording wordingOf(Entry record) {
        return Wording.of(incoming(record), new Mapper(mappings.get()));
    }

    private Incoming incoming(Entry record) {
        return new Incoming(record.format(), journal.records().raw(record.id()).orElse(new byte[0]), record.source());
    }

    private void awaitTheIndex() {
        if (upkeep.catchUp(WAIT_FOR_THE_INDEX) > 0) {
            throw new RequestFailure(503, "Not every record can be searched yet: try again shortly.");
        }
    }
}
