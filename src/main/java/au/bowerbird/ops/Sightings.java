package au.bowerbird.ops;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Identity.RecordNumber;
import au.bowerbird.change.Key;
import au.bowerbird.change.Sighting;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Refiling;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.ledger.LedgerPages;
import au.bowerbird.ledger.Listing;
import au.bowerbird.merge.patient.Authorities;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import au.bowerbird.service.CurrentMappings;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads who the journal's records are about. Two patients' numbers can be spelt alike, as when one's PI is the other's MR, and
 * the ledger then has one of them under a key of its own.
 */
@Singleton
class Sightings {
    private final Journal journal;
    private final Patients patients;
    private final RecordLookup lookup;
    private final CurrentMappings mappings;

    Sightings(Journal journal, Patients patients, RecordLookup lookup, CurrentMappings mappings) {
        this.lookup = lookup;
        this.journal = journal;
        this.patients = patients;
        this.mappings = mappings;
    }

    /** Gives each number the key that the ledger has it under, or the keys of every patient whose it may be. */
    List<Sighting> in(Entry record) {
        return in(incoming(record), record.status());
    }

    /** Adds the numbers that a merge or a move is from, without a name, since the record does not give theirs. */
    List<Sighting> withFormerNumbers(Entry record) {
        var named = in(record);
        var keys = keysIn(named.stream());
        var former = everyoneIn(record).stream()
                .map(sent -> located(sent, record.status()))
                .map(Sighting::identity)
                .filter(identity -> !keys.containsAll(identity.keys()))
                .map(identity -> new Sighting(identity, List.of(), ""));
        return Stream.concat(named.stream(), former).toList();
    }

    List<Sighting> atStartOf(Entry record) {
        return in(
                new Incoming(record.format(), journal.records().start(record.id()), record.source()), record.status());
    }

    /** Whether the ledger keeps each of their numbers apart from these keys, or has it only under another universal id. */
    boolean isNumberedApart(Sighting sighting, List<Key> keys) {
        var numbers = sighting.identity().recordNumbers();
        return !numbers.isEmpty()
                && numbers.stream()
                        .allMatch(number -> Authorities.isOnlyAnothers(number, ledger())
                                || (number.keys().stream().anyMatch(Authorities::isApart)
                                        && Collections.disjoint(number.keys(), keys)));
    }

    /** Whether their identifiers lead to a patient, and none leads to these keys. */
    boolean leadsElsewhere(Sighting sighting, List<Key> keys) {
        return keys.stream().noneMatch(key -> has(sighting, key))
                && !holdersOf(sighting.identity().keys()).isEmpty();
    }

    boolean isOfAnotherType(Sighting sighting, List<Key> keys) {
        return sighting.identity().recordNumbers().stream()
                .filter(number -> !Collections.disjoint(number.keys(), keys))
                .allMatch(number -> Authorities.isOnlyOfOtherTypes(number, ledger()));
    }

    /** A number with no universal id may be that of any authority of its name. */
    boolean mayHave(Sighting sighting, List<Key> keys) {
        return keys.stream().anyMatch(key -> has(sighting, key))
                || sighting.identity().recordNumbers().stream().anyMatch(number -> mayBeAmong(number, keys));
    }

    /** Whether each number that leads to these keys may as well be another patient's, as when it lacks a universal id. */
    boolean isAmbiguous(Sighting sighting, List<Key> keys) {
        var leads = sighting.identity().recordNumbers().stream()
                .filter(number -> mayBeAmong(number, keys))
                .toList();
        return !leads.isEmpty()
                && leads.stream().noneMatch(number -> keys.containsAll(Authorities.notedKeys(number, ledger())));
    }

    Wording wordingOf(Entry record) {
        return Wording.of(incoming(record), new Mapper(mappings.get()));
    }

    /**
     * Files the records that have these numbers under their own patients' keys. Delivery does that too, but not for a record
     * that is held, or that an earlier release delivered.
     */
    void refile(List<Key> keys) {
        keys.stream()
                .map(Key::value)
                .distinct()
                .filter(this::isKeptApart)
                .flatMap(number -> lookup.withKeys(patients.keysWith(number)).stream())
                .filter(record -> record.status() != Status.PENDING && !Assigning.isInDoubt(record))
                .forEach(this::refile);
    }

    /** An erasure cannot be undone, so this asks for the same birth date and the same whole name. */
    static boolean isSame(Sighting sighting, List<String> names, String born) {
        return born.equals(sighting.born()) && sharesAName(sighting, names);
    }

    /** The same number from another authority, or from another spelling of one, counts only with a birth date. */
    static boolean isSameElsewhere(Sighting sighting, List<String> names, String born) {
        return !born.isEmpty() && isSame(sighting, names, born);
    }

    static boolean has(Sighting sighting, Key key) {
        return sighting.identity().keys().stream().map(Key::inGroup).anyMatch(key.inGroup()::equals);
    }

    static boolean hasValueOf(Sighting sighting, Key key) {
        return sighting.identity().keys().stream().map(Key::value).anyMatch(key.value()::equals);
    }

    static boolean sharesAName(Sighting sighting, List<String> names) {
        return !Collections.disjoint(wordsOfEach(sighting.names()), wordsOfEach(names));
    }

    static List<Set<String>> wordsOfEach(List<String> names) {
        return names.stream()
                .map(name -> Set.copyOf(IndexWords.of(name)))
                .filter(words -> !words.isEmpty())
                .toList();
    }

    private List<Sighting> in(Incoming record, Status status) {
        return new Mapper(mappings.get())
                .sightings(record).stream().map(sent -> located(sent, status)).toList();
    }

    private boolean mayBeAmong(RecordNumber number, List<Key> keys) {
        return !Collections.disjoint(number.keys(), keys)
                || !Collections.disjoint(Authorities.notedKeys(number, ledger()), keys);
    }

    private boolean isKeptApart(String number) {
        return patients.numbered(number).stream()
                .flatMap(patient -> patients.keysOf(patient).stream())
                .anyMatch(key -> key.value().equals(number) && Authorities.isApart(key));
    }

    private void refile(Entry record) {
        var filed = Set.copyOf(journal.records().keys(record.id()));
        var assignee = journal.amendments().assigneeOf(record.id());
        if (assignee.isEmpty()
                && record.status() == Status.DELIVERED
                && filed.stream().anyMatch(Authorities::isApart)) {
            return; // it has been filed already, perhaps by delivery, which knew more
        }
        var sent = everyoneIn(record);
        var own = assignee.map(key ->
                        Set.copyOf(patients.holding(key).map(patients::keysOf).orElse(List.of())))
                .orElseGet(() -> keysIn(sent.stream().map(person -> locatedIfSure(person, record.status()))));
        var refilings = Refiling.of(keysIn(sent.stream()), own).stream()
                .filter(refiling -> filed.contains(refiling.sent()))
                .toList();
        if (!refilings.isEmpty()) {
            journal.patients().refile(record.id(), refilings);
        }
    }

    private static Set<Key> keysIn(Stream<Sighting> sightings) {
        return sightings
                .flatMap(sighting -> sighting.identity().keys().stream())
                .collect(Collectors.toSet());
    }

    private Sighting locatedIfSure(Sighting sent, Status status) {
        var located = located(sent, status);
        return located.identity().recordNumbers().stream()
                        .anyMatch(number -> holdersOf(number.keys()).size() > 1)
                ? sent
                : located;
    }

    private Sighting located(Sighting sent, Status status) {
        var identity = sent.identity();
        var numbers = identity.recordNumbers().stream()
                .map(number -> new RecordNumber(
                        number.identifier(), keysOf(number, sent, status), number.universalId(), number.series()))
                .toList();
        return new Sighting(
                new Identity(numbers, identity.ihi(), identity.others(), identity.field()), sent.names(), sent.born());
    }

    /**
     * The ledger may have noted the same spelling for two patients. Another identifier can then choose, and after that a name and
     * birth date. Those do not choose for a delivered record, which may have come before their bearer did.
     */
    private List<Key> keysOf(RecordNumber number, Sighting sent, Status status) {
        var noted = Authorities.notedKeys(number, ledger());
        var holders = holdersOf(noted);
        if (holders.isEmpty()) {
            return noted.stream().anyMatch(Authorities::isApart)
                    ? noted
                    : number.keys(); // an erased patient's, or nobody's
        }
        var identified = narrow(holders, holder -> identifies(sent.identity(), patients.keysOf(holder)));
        var likeliest = narrow(
                identified,
                holder -> status != Status.DELIVERED
                        && patients.family(holder).stream()
                                .anyMatch(member -> isSameElsewhere(sent, member.names(), member.born())));
        return noted.stream()
                .filter(key -> patients.holding(key).filter(likeliest::contains).isPresent())
                .toList();
    }

    /** Whether it has an IHI or a number that leads to these keys alone. */
    private boolean identifies(Identity identity, List<Key> keys) {
        return (identity.ihi() != null && keys.contains(Key.of(identity.ihi())))
                || identity.recordNumbers().stream()
                        .map(number -> Authorities.notedKeys(number, ledger()))
                        .anyMatch(noted -> !noted.isEmpty() && keys.containsAll(noted));
    }

    private List<Listing> holdersOf(Collection<Key> keys) {
        return keys.stream()
                .flatMap(key -> patients.holding(key).stream())
                .distinct()
                .toList();
    }

    /** Keeps them all when none passes. */
    private static List<Listing> narrow(List<Listing> holders, Predicate<Listing> test) {
        var passed =
                holders.size() < 2 ? holders : holders.stream().filter(test).toList();
        return passed.isEmpty() ? holders : passed;
    }

    /** Includes the numbers that a merge or a move is from, under the name of the patient that it is to. */
    private List<Sighting> everyoneIn(Entry record) {
        var mapper = new Mapper(mappings.get());
        try {
            return mapper.map(incoming(record), new Findings()).patients().stream()
                    .flatMap(patient -> Changes.identitiesOf(
                                    patient.identity(),
                                    patient.event(),
                                    patient.care().moves())
                            .map(identity -> Sighting.of(identity, patient.person())))
                    .toList();
        } catch (RuntimeException | StackOverflowError unmappable) {
            return mapper.sightings(incoming(record));
        }
    }

    private LedgerPages ledger() {
        return new LedgerPages(journal.patients().ledger());
    }

    private Incoming incoming(Entry record) {
        return new Incoming(record.format(), journal.records().raw(record.id()).orElse(new byte[0]), record.source());
    }
}
