package au.bowerbird.ops;

import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.journal.search.TextIndex;
import au.bowerbird.ledger.Listing;
import au.bowerbird.meaning.Namespaces;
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
import java.util.List;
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
     * @param family the patient and those merged into them. Someone who is not in the ledger has a listing with no reference.
     */
    record Subject(List<Listing> family, List<Entry> records) {
        Listing patient() {
            return family.get(0);
        }

        boolean isListed() {
            return !patient().patient().isEmpty();
        }

        List<Key> keys() {
            return family.stream()
                    .flatMap(member -> member.keys().stream())
                    .distinct()
                    .toList();
        }

        Set<String> nameWords() {
            return family.stream()
                    .flatMap(member -> member.names().stream())
                    .flatMap(name -> IndexWords.of(name).stream())
                    .filter(word -> word.length() >= SHORTEST_NAME)
                    .collect(Collectors.toSet());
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
        return withRecords(patients.family(patient), List.of());
    }

    /** Gives the first person that a record names, though they may never have reached the ledger. */
    Subject ofRecord(long id) {
        var record = browsing.entry(id);
        awaitTheIndex();
        var wording = wordingOf(record);
        var names = wording.names().stream().limit(1).toList();
        if (Assigning.isInDoubt(record)) {
            // Its number may be someone else's.
            return new Subject(List.of(unlisted(names, List.of())), List.of(record));
        }
        var theirs = Stream.concat(Stream.of(record), withTheNumberOf(wording).stream())
                .distinct()
                .toList();
        var keys = theirs.stream()
                .flatMap(one -> journal.records().keys(one.id()).stream())
                .distinct()
                .toList();
        var first = Stream.concat(
                        keys.stream().filter(key -> key.value().equalsIgnoreCase(wording.number())),
                        patients.keysOf(wording.number(), wording.authority()).stream())
                .distinct()
                .toList();
        var listed =
                first.stream().flatMap(key -> patients.holding(key).stream()).findFirst();
        if (listed.isPresent()) {
            return withRecords(patients.family(listed.get()), List.of(record));
        }
        var numbers = new ArrayList<Listing.PatientNumber>();
        first.forEach(
                key -> numbers.add(new Listing.PatientNumber(key.system(), key.value(), wording.authority(), false)));
        if (first.isEmpty() && !wording.number().isEmpty()) {
            numbers.add(new Listing.PatientNumber(
                    Namespaces.own("mrn", wording.authority()), wording.number(), wording.authority(), false));
        }
        // Any other key may be a second person's, as in a bed swap. It goes only if nothing else has it.
        keys.stream()
                .filter(key -> !first.contains(key)
                        && patients.holding(key).isEmpty()
                        && theirs.containsAll(search(List.of(key), List.of())))
                .forEach(key -> numbers.add(new Listing.PatientNumber(key.system(), key.value(), key.system(), false)));
        return withRecords(List.of(unlisted(names, numbers)), theirs);
    }

    private static Listing unlisted(List<String> names, List<Listing.PatientNumber> numbers) {
        return new Listing("", String.join("", names), "", names, numbers, List.of(), null);
    }

    /** A record that was refused or ignored has no keys. It is theirs if it has their IHI, or a number of theirs and a word of their name. */
    private Subject withRecords(List<Listing> family, List<Entry> known) {
        var subject = new Subject(family, known);
        var found = new TreeMap<Long, Entry>();
        known.forEach(record -> found.put(record.id(), record));
        search(subject.keys(), List.of()).forEach(record -> found.put(record.id(), record));
        var names = subject.nameWords();
        for (var number : family.stream()
                .flatMap(member -> member.numbers().stream())
                .distinct()
                .toList()) {
            for (var record : undeliveredWith(number.value())) {
                if (journal.records().keys(record.id()).isEmpty()
                        && (number.system().equals(Uris.IHI) || isTheirs(wordingOf(record), number, names))) {
                    found.put(record.id(), record);
                }
            }
        }
        return new Subject(family, List.copyOf(found.values()));
    }

    private static boolean isTheirs(Wording record, Listing.PatientNumber number, Set<String> names) {
        if (record.number().equals(number.value()) && !record.authority().isEmpty()) {
            return record.authority().equalsIgnoreCase(number.authority());
        }
        return !Collections.disjoint(names, IndexWords.of(record.text()));
    }

    /** Without an authority, the same number may be anyone's. */
    private List<Entry> withTheNumberOf(Wording record) {
        return undeliveredWith(record.authority().isEmpty() ? "" : record.number()).stream()
                .filter(other -> {
                    var theirs = wordingOf(other);
                    return theirs.number().equals(record.number())
                            && theirs.authority().equalsIgnoreCase(record.authority());
                })
                .toList();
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

    private Wording wordingOf(Entry record) {
        return Wording.of(
                new Incoming(record.format(), journal.records().raw(record.id()).orElse(new byte[0]), record.source()),
                new Mapper(mappings.get()));
    }

    private void awaitTheIndex() {
        if (upkeep.catchUp(WAIT_FOR_THE_INDEX) > 0) {
            throw new RequestFailure(503, "Not every record can be searched yet: try again shortly.");
        }
    }
}
