package au.bowerbird.ops;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Uris;
import au.bowerbird.files.FileFolders;
import au.bowerbird.files.Mentions;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.repair.Erasure;
import au.bowerbird.journal.search.IndexWords;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.service.CurrentMappings;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Erases one person from the journal and the ledger, and says what else still names them. */
@Internal
@Singleton
public class Erasing {

    private static final int SHORTEST_START = 3;
    private static final Pattern SEARCHED_WORDS =
            Pattern.compile("(?:\\bname=|\\btext=|^patients: )(.*?)(?=, \\w+=|$)");

    /**
     * What an erasure would remove.
     *
     * @param patient has no id if they are not in the ledger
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
    private final ErasureScope scope;
    private final FileFolders folders;
    private final CurrentMappings mappings;
    private final AuditTrail audit;

    Erasing(Journal journal, ErasureScope scope, FileFolders folders, CurrentMappings mappings, AuditTrail audit) {
        this.journal = journal;
        this.scope = scope;
        this.folders = folders;
        this.mappings = mappings;
        this.audit = audit;
    }

    public Plan plan(String id) {
        return plan(scope.ofPatient(id));
    }

    /** Plans to erase the person in a record. That reaches someone who has no page, since none of their records was delivered. */
    public Plan planFromRecord(long id) {
        return plan(scope.ofRecord(id));
    }

    /** Takes the parameters confirm, which must be one of the patient's numbers, and reason. */
    public Erased erase(String id, Map<String, List<String>> parameters) throws IOException {
        return erase(scope.ofPatient(id), parameters);
    }

    /** Erases the person in a record. If they have no number, only that record goes, and confirm must be its id. */
    public Erased eraseFromRecord(long id, Map<String, List<String>> parameters) throws IOException {
        return erase(scope.ofRecord(id), parameters);
    }

    private Plan plan(ErasureScope.Subject subject) {
        var records = subject.records();
        var detail = "what erasing the patient would remove";
        if (subject.keys().isEmpty()) {
            audit.note(Action.VIEWED, records.stream().map(Entry::id).toList(), detail);
        } else {
            audit.note(Action.VIEWED, subject.patient(), detail);
        }
        return new Plan(
                PatientSummary.of(subject.patient()),
                Math.max(0, subject.references().size() - 1),
                records.size(),
                subject.obstacles());
    }

    private Erased erase(ErasureScope.Subject subject, Map<String, List<String>> parameters) throws IOException {
        var query = new Query(parameters, "confirm", "reason");
        var family = subject.family();
        var keys = subject.keys();
        var records = subject.records();
        var reason = Corrections.reasonOf(query.text("reason"));
        requireConfirmed(subject, Patients.asNumber(requireNonNullElse(query.text("confirm"), "")));
        var obstacles = subject.obstacles();
        if (!obstacles.isEmpty()) {
            throw RequestFailure.conflict("Nothing was erased, since record " + obstacles.get(0)
                    + " is pending or may be someone else's: deliver, assign or discard it first.");
        }
        var hasNumber = numbersIn(keys);
        var nameWords = subject.nameWords();
        var names = family.stream()
                .flatMap(member -> member.names().stream())
                .map(IndexWords::of)
                .filter(words -> !words.isEmpty())
                .toList();
        var person = new Erasure.Person(
                subject.references(),
                Set.copyOf(keys),
                records.stream().map(Entry::id).toList(),
                subject.sparedIds(),
                hasNumber
                        .or(text -> names.stream().anyMatch(Set.copyOf(IndexWords.of(text))::containsAll))
                        .or(text -> searchesFor(text, nameWords)));
        // A record's file may not have the number that it has now, if it was edited, or any number at all.
        var origins = records.stream()
                .filter(record -> record.heading().lane() == Lane.BULK
                        && (keys.isEmpty()
                                || !journal.amendments().of(record.id()).isEmpty()))
                .map(record -> StringUtils.substringBefore(
                        StringUtils.substringBeforeLast(record.heading().origin(), ":"), "/"))
                .collect(Collectors.toSet());
        if (!journal.erasure().erase(person)) {
            throw RequestFailure.conflict(
                    "Nothing was erased, since a record about this patient has just come: try again.");
        }
        audit.note(
                Action.ERASED,
                (subject.isListed() ? subject.patient().patient() + " and " : "")
                        + Words.count(records.size(), "record")
                        + (reason.isEmpty() ? "" : ": " + reason));
        var remaining = new ArrayList<String>();
        if (subject.isListed()) {
            remaining.add("The FHIR server still has " + subject.patient().patient() + " and its resources.");
        } else if (records.stream().anyMatch(record -> record.status() == Status.DELIVERED)) {
            remaining.add("The FHIR server still has the patient and their resources.");
        }
        if (keys.isEmpty()) {
            remaining.add(
                    "Only this record went, since it has no number that is surely its patient's. Search for the name to find any others.");
        }
        var mentions = scope.stillMentioning(subject);
        if (!mentions.isEmpty()) {
            remaining.add("The journal still has " + Words.count(mentions.size(), "record")
                    + " that may mention them, but may be someone else's: "
                    + StringUtils.abbreviate(StringUtils.join(mentions, ", "), 200) + ".");
        }
        remaining.add("Every earlier backup still has the patient.");
        journal.erasure().scrub().ifPresent(remaining::add);
        return new Erased(records.size(), new Mentions(folders, mappings.get(), hasNumber, origins).files(), remaining);
    }

    private static void requireConfirmed(ErasureScope.Subject subject, String typed) {
        if (subject.keys().isEmpty()) {
            if (subject.records().stream().noneMatch(record -> typed.equals(Long.toString(record.id())))) {
                throw RequestFailure.bad(
                        "Nothing was erased: this record has no number that is surely its patient's, so confirm must be the record's id.");
            }
        } else if (subject.keys().stream().noneMatch(key -> key.value().equalsIgnoreCase(typed))) {
            throw RequestFailure.bad("Nothing was erased: confirm must be one of the patient's record numbers.");
        }
    }

    /** Whether a line of the audit trail is a search for any word of these names, or for the start of one. */
    private static boolean searchesFor(String detail, Set<String> names) {
        return SEARCHED_WORDS
                .matcher(detail)
                .results()
                .flatMap(words -> IndexWords.of(words.group(1)).stream())
                .anyMatch(word -> names.contains(word)
                        || (word.length() >= SHORTEST_START && names.stream().anyMatch(name -> name.startsWith(word))));
    }

    /** A spreadsheet may have dropped a number's leading zeros, and an IHI may be in groups. */
    private static Predicate<String> numbersIn(List<Key> keys) {
        if (keys.isEmpty()) {
            return text -> false;
        }
        return Pattern.compile(keys.stream()
                        .map(key -> key.system().equals(Uris.IHI)
                                ? key.value().replaceAll("(\\d{4})(?=\\d)", "$1 ?")
                                : "0*" + Pattern.quote(key.value().replaceFirst("^0+(?=.)", "")))
                        .collect(Collectors.joining("|", "(?i)(?<![a-z0-9])(?:", ")(?![a-z0-9])")))
                .asPredicate();
    }
}
