package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.server.KnownWrites;
import au.bowerbird.delivery.write.EntryResult.State;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.queue.Locations.Location;
import au.bowerbird.merge.Applied;
import au.bowerbird.merge.Target;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.Provenance;

/** The entries of one attempt, and how far each has got. */
@Internal
public final class Shipment {
    /** The journal's notes on an entry that has no answer. */
    private static final String UNSENT = "unsent";

    private static final String UNANSWERED = "";

    private final List<PlannedEntry> entries;
    private final Map<String, PlannedEntry> byHandle;
    private final Map<PlannedEntry, List<PlannedEntry>> targets = new HashMap<>();
    /** What became of each entry, by the entry's own reference. */
    private final Map<String, EntryResult> landings = new HashMap<>();

    /**
     * The references of the entries that have not been sent. Looking for them on the server would cost a request each,
     * after every failure.
     */
    private final Set<String> unsent = new HashSet<>();

    public Shipment(List<PlannedEntry> entries) {
        this.entries = entries;
        entries.forEach(entry -> unsent.add(entry.reference()));
        this.byHandle =
                entries.stream().collect(Collectors.toMap(PlannedEntry::handle, entry -> entry, (one, other) -> one));
    }

    /** Rebuilds a shipment from what the journal noted of it. */
    public static Shipment recalled(List<Outcome> outcomes, Map<String, String> answers) {
        var shipment = new Shipment(PlannedEntry.of(outcomes));
        for (var entry : shipment.entries) {
            var answer = answers.getOrDefault(entry.reference(), UNANSWERED);
            if (!answer.equals(UNSENT)) {
                shipment.noteSending(entry);
                if (!answer.equals(UNANSWERED)) {
                    shipment.note(entry, EntryResult.read(answer));
                }
            }
        }
        return shipment;
    }

    void noteSending(PlannedEntry entry) {
        unsent.remove(entry.reference());
    }

    public boolean wasSent(PlannedEntry entry) {
        return !unsent.contains(entry.reference());
    }

    public List<PlannedEntry> entries() {
        return entries;
    }

    /** The entry that a reference in another one leads to. */
    Optional<PlannedEntry> entryAt(String reference) {
        return Optional.ofNullable(byHandle.get(reference));
    }

    /** The other entries that this one refers to, in its own order. */
    public List<PlannedEntry> targetsOf(PlannedEntry entry) {
        return targets.computeIfAbsent(entry, unused -> entry.refersTo().stream()
                .flatMap(reference -> entryAt(reference).stream())
                .toList());
    }

    public void note(PlannedEntry entry, EntryResult landing) {
        // What an earlier part wrote is still there.
        if (landing.state() != State.REFUSED || !isWritten(entry)) {
            landings.put(entry.reference(), landing);
        }
    }

    public Optional<EntryResult> landingOf(PlannedEntry entry) {
        return Optional.ofNullable(landings.get(entry.reference()));
    }

    public boolean is(PlannedEntry entry, State state) {
        return landingOf(entry).filter(landing -> landing.state() == state).isPresent();
    }

    public boolean isWritten(PlannedEntry entry) {
        return landingOf(entry).filter(EntryResult::isWritten).isPresent();
    }

    /** Gives the time in its Provenances. */
    public Instant plannedAt() {
        return ((Provenance) entries.get(entries.size() - 1).resource())
                .getRecorded()
                .toInstant();
    }

    public List<PlannedEntry> unfinished() {
        return entries.stream().filter(entry -> !is(entry, State.WHOLE)).toList();
    }

    public List<PlannedEntry> unanswered(List<PlannedEntry> some) {
        return some.stream().filter(entry -> landingOf(entry).isEmpty()).toList();
    }

    public List<PlannedEntry> matched() {
        return entries.stream().filter(entry -> is(entry, State.MATCHED)).toList();
    }

    /** Whether the server has taken any entry, if only to match it. */
    public boolean hasBegun() {
        return landings.values().stream().anyMatch(landing -> landing.state() != State.REFUSED);
    }

    /** The server's reference to it. A create has none until it has landed. */
    public Optional<String> placeOf(PlannedEntry entry) {
        return landingOf(entry)
                .map(EntryResult::reference)
                .filter(reference -> !reference.isEmpty())
                .or(() -> Optional.of(entry.reference()).filter(own -> !entry.isCreate()));
    }

    /** The server's, by the entries' own. */
    public Map<String, String> references() {
        var references = new HashMap<String, String>();
        entries.forEach(entry -> placeOf(entry).ifPresent(place -> references.put(entry.reference(), place)));
        return references;
    }

    /** Gives what the journal is to note of these entries, by each entry's own reference. */
    Map<String, String> answersTo(Collection<PlannedEntry> some) {
        var answers = new HashMap<String, String>();
        some.forEach(entry -> answers.put(
                entry.reference(),
                landingOf(entry).map(EntryResult::json).orElse(wasSent(entry) ? UNANSWERED : UNSENT)));
        return answers;
    }

    public List<Location> locationsOf(Collection<PlannedEntry> some) {
        return some.stream()
                .filter(entry -> !entry.isProvenance() && !is(entry, State.REFUSED))
                .flatMap(entry -> landingOf(entry).stream()
                        .flatMap(landing -> KnownWrites.termsOf(entry.resource(), subjectOf(entry))
                                .map(term -> new Location(term, landing.reference(), landing.version()))))
                .toList();
    }

    /** Puts the server's ids and answers in the outcomes' traces. */
    public List<Outcome> answering(List<Outcome> outcomes) {
        var references = references();
        var responses = responses();
        return outcomes.stream()
                .map(outcome -> outcome.with(trace -> new Trace(
                        trace.differences().stream()
                                .map(was -> new Applied.Difference(
                                        references.getOrDefault(was.patient(), was.patient()),
                                        was.fact(),
                                        was.before(),
                                        was.after(),
                                        was.field()))
                                .toList(),
                        trace.conflicts(),
                        trace.sent(),
                        trace.sent().stream().map(responses::get).toList())))
                .toList();
    }

    public List<String> responsesTo(List<String> sent) {
        return sent.stream().map(responses()::get).toList();
    }

    /** Gives the server's response to each entry, by the entry's JSON. */
    private Map<String, String> responses() {
        var responses = new HashMap<String, String>();
        entries.forEach(
                entry -> landingOf(entry).ifPresent(landing -> responses.put(entry.json(), landing.response())));
        return responses;
    }

    private String subjectOf(PlannedEntry entry) {
        var subject = Target.subjectOf(entry.resource());
        return entryAt(subject.replace("Patient/" + PlannedEntry.TEMPORARY, PlannedEntry.TEMPORARY))
                .flatMap(this::placeOf)
                .orElse(subject);
    }
}
