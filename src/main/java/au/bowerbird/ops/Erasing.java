package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.files.FileFolders;
import au.bowerbird.files.Mentions;
import au.bowerbird.journal.Criteria;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.repair.Erasure;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.journal.search.TextIndex;
import au.bowerbird.ledger.Listing;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.Wording;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.service.Upkeep;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Erases one person from the journal and the ledger, and says what else still names them. */
@Internal
@Singleton
public class Erasing {
    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofMinutes(1);
    private static final int SHORTEST_NAME = 3;
    private static final Pattern SEARCHED_WORDS =
            Pattern.compile("(?:\\bname=|\\btext=|^patients: )(.*?)(?=, \\w+=|$)");

    /**
     * What an erasure would remove.
     *
     * @param merged how many patients were merged into this one, and go too
     * @param obstacles the records that are pending, or may be someone else's, and must be dealt with first
     */
    public record Plan(PatientSummary patient, int merged, int records, List<Long> obstacles) {}

    /**
     * What an erasure did.
     *
     * @param files those in this node's data folder that have one of the patient's numbers, or cannot be read
     * @param remaining where else their data may be, a sentence each
     */
    public record Erased(int records, List<String> files, List<String> remaining) {}

    private final Journal journal;
    private final Patients patients;
    private final FileFolders folders;
    private final CurrentMappings mappings;
    private final Upkeep upkeep;
    private final AuditTrail audit;

    Erasing(
            Journal journal,
            Patients patients,
            FileFolders folders,
            CurrentMappings mappings,
            Upkeep upkeep,
            AuditTrail audit) {
        this.journal = journal;
        this.patients = patients;
        this.folders = folders;
        this.mappings = mappings;
        this.upkeep = upkeep;
        this.audit = audit;
    }

    public Plan plan(String id) {
        var family = patients.family(patients.survivor(id));
        var records = recordsOf(family);
        audit.note(Action.VIEWED, family.get(0), "what erasing the patient would remove");
        return new Plan(PatientSummary.of(family.get(0)), family.size() - 1, records.size(), obstacles(records));
    }

    /** Takes the parameters confirm, which must be one of the patient's numbers, and reason. */
    public Erased erase(String id, Map<String, List<String>> parameters) throws IOException {
        var query = new Query(parameters, "confirm", "reason");
        var family = patients.family(patients.survivor(id));
        var keys = patients.keysOf(family.get(0));
        var reason = Corrections.reasonOf(query.text("reason"));
        if (keys.stream().noneMatch(key -> key.value()
                .equalsIgnoreCase(Patients.asNumber(requireNonNullElse(query.text("confirm"), ""))))) {
            throw RequestFailure.bad("Nothing was erased: confirm must be one of the patient's record numbers.");
        }
        var records = recordsOf(family);
        var obstacles = obstacles(records);
        if (!obstacles.isEmpty()) {
            throw RequestFailure.conflict("Nothing was erased, since record " + obstacles.get(0)
                    + " is pending or may be someone else's: deliver, assign or discard it first.");
        }
        var hasNumber = numbersIn(keys);
        var names = family.stream()
                .flatMap(member -> member.names().stream())
                .map(IndexWords::of)
                .filter(words -> !words.isEmpty())
                .toList();
        var person = new Erasure.Person(
                family.stream().map(Listing::patient).collect(Collectors.toSet()),
                Set.copyOf(keys),
                records.stream().map(Entry::id).toList(),
                hasNumber
                        .or(text -> names.stream().anyMatch(Set.copyOf(IndexWords.of(text))::containsAll))
                        .or(text -> searchesFor(text, namesOf(family))));
        // An edited record's file may not have the number that it has now.
        var origins = records.stream()
                .filter(record -> record.heading().lane() == Lane.BULK
                        && !journal.amendments().of(record.id()).isEmpty())
                .map(record -> StringUtils.substringBefore(
                        StringUtils.substringBeforeLast(record.heading().origin(), ":"), "/"))
                .collect(Collectors.toSet());
        if (!journal.erasure().erase(person)) {
            throw RequestFailure.conflict(
                    "Nothing was erased, since a record about this patient has just come: try again.");
        }
        audit.note(
                Action.ERASED,
                family.get(0).patient() + " and " + Words.count(records.size(), "record")
                        + (reason.isEmpty() ? "" : ": " + reason));
        var remaining = new ArrayList<>(List.of(
                "The FHIR server still has " + family.get(0).patient() + " and its resources.",
                "Every earlier backup still has the patient."));
        journal.erasure().scrub().ifPresent(remaining::add);
        return new Erased(records.size(), new Mentions(folders, mappings.get(), hasNumber, origins).files(), remaining);
    }

    /** A record that was refused or ignored has no keys. It is theirs if it has their IHI, or a number of theirs and a word of their name. */
    private List<Entry> recordsOf(List<Listing> family) {
        if (upkeep.catchUp(WAIT_FOR_THE_INDEX) > 0) {
            throw new RequestFailure(503, "Not every record can be searched yet: try again shortly.");
        }
        var keys = patients.keysOf(family.get(0));
        var found = new TreeMap<Long, Entry>();
        search(keys, List.of()).forEach(record -> found.put(record.id(), record));
        var names = namesOf(family);
        for (var number : family.stream()
                .flatMap(member -> member.numbers().stream())
                .distinct()
                .toList()) {
            var terms = TextIndex.Term.inText(number.value())
                    .map(term -> new TextIndex.Term(term.word(), false))
                    .toList();
            for (var record : terms.isEmpty() ? List.<Entry>of() : search(null, terms)) {
                if (journal.records().keys(record.id()).isEmpty()
                        && (number.system().equals(Uris.IHI) || isTheirs(record, number, names))) {
                    found.put(record.id(), record);
                }
            }
        }
        return List.copyOf(found.values());
    }

    private boolean isTheirs(Entry record, Listing.PatientNumber number, Set<String> names) {
        var own = Wording.of(
                new Incoming(record.format(), journal.records().raw(record.id()).orElse(new byte[0]), record.source()),
                new Mapper(mappings.get()));
        if (own.number().equals(number.value()) && !own.authority().isEmpty()) {
            return own.authority().equalsIgnoreCase(number.authority());
        }
        return !Collections.disjoint(names, IndexWords.of(own.text()));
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

    /** Whether a line of the audit trail is a search for any word of these names, or for the start of one. */
    private static boolean searchesFor(String detail, Set<String> names) {
        return SEARCHED_WORDS
                .matcher(detail)
                .results()
                .flatMap(words -> IndexWords.of(words.group(1)).stream())
                .anyMatch(word ->
                        word.length() >= SHORTEST_NAME && names.stream().anyMatch(name -> name.startsWith(word)));
    }

    private static List<Long> obstacles(List<Entry> records) {
        return records.stream()
                .filter(record -> record.status() == Status.PENDING
                        || (record.status() == Status.HELD && Assigning.isInDoubt(record)))
                .map(Entry::id)
                .toList();
    }

    private static Set<String> namesOf(List<Listing> family) {
        return family.stream()
                .flatMap(member -> member.names().stream())
                .flatMap(name -> IndexWords.of(name).stream())
                .filter(word -> word.length() >= SHORTEST_NAME)
                .collect(Collectors.toSet());
    }

    /** A spreadsheet may have dropped a number's leading zeros, and an IHI may be in groups. */
    private static Predicate<String> numbersIn(List<Key> keys) {
        return Pattern.compile(keys.stream()
                        .map(key -> key.system().equals(Uris.IHI)
                                ? key.value().replaceAll("(\\d{4})(?=\\d)", "$1 ?")
                                : "0*" + Pattern.quote(key.value().replaceFirst("^0+(?=.)", "")))
                        .collect(Collectors.joining("|", "(?i)(?<![a-z0-9])(?:", ")(?![a-z0-9])")))
                .asPredicate();
    }
}
