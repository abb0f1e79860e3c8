package au.bowerbird.delivery;

import au.bowerbird.delivery.Landing.State;
import au.bowerbird.journal.Locations.Location;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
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
final class Shipment {
    /** The journal's notes on an entry that has no answer. */
    private static final String UNSENT = "unsent";

    private static final String UNANSWERED = "";

    private final List<Sent> entries;
    private final Map<String, Sent> byHandle;
    private final Map<Sent, List<Sent>> targets = new HashMap<>();
    /** By the entry's own reference. */
    private final Map<String, Landing> landings = new HashMap<>();

    /** Their references. A look on the server passes over them, or each failure would cost a request for every entry to come. */
    private final Set<String> unsent = new HashSet<>();

    Shipment(List<Sent> entries) {
        this.entries = entries;
        entries.forEach(entry -> unsent.add(entry.reference()));
        this.byHandle = entries.stream().collect(Collectors.toMap(Sent::handle, entry -> entry, (one, other) -> one));
    }

    /** As the journal has it. */
    static Shipment recalled(List<Outcome> outcomes, Map<String, String> answers) {
        var shipment = new Shipment(Sent.of(outcomes));
        for (var entry : shipment.entries) {
            var answer = answers.getOrDefault(entry.reference(), UNANSWERED);
            if (!answer.equals(UNSENT)) {
                shipment.noteSending(entry);
                if (!answer.equals(UNANSWERED)) {
                    shipment.note(entry, Landing.read(answer));
                }
            }
        }
        return shipment;
    }

    void noteSending(Sent entry) {
        unsent.remove(entry.reference());
    }

    boolean wasSent(Sent entry) {
        return !unsent.contains(entry.reference());
    }

    List<Sent> entries() {
        return entries;
    }

    /** The entry that a reference in another one leads to. */
    Optional<Sent> entryAt(String reference) {
        return Optional.ofNullable(byHandle.get(reference));
    }

    /** The other entries that this one refers to, in its own order. */
    List<Sent> targetsOf(Sent entry) {
        return targets.computeIfAbsent(entry, unused -> entry.refersTo().stream()
                .flatMap(reference -> entryAt(reference).stream())
                .toList());
    }

    void note(Sent entry, Landing landing) {
        // What an earlier part wrote is still there.
        if (landing.state() != State.REFUSED || !isWritten(entry)) {
            landings.put(entry.reference(), landing);
        }
    }

    Optional<Landing> landingOf(Sent entry) {
        return Optional.ofNullable(landings.get(entry.reference()));
    }

    boolean is(Sent entry, State state) {
        return landingOf(entry).filter(landing -> landing.state() == state).isPresent();
    }

    boolean isWritten(Sent entry) {
        return landingOf(entry).filter(Landing::isWritten).isPresent();
    }

    /** As its Provenances say. */
    Instant plannedAt() {
        return ((Provenance) entries.get(entries.size() - 1).resource())
                .getRecorded()
                .toInstant();
    }

    List<Sent> unfinished() {
        return entries.stream().filter(entry -> !is(entry, State.WHOLE)).toList();
    }

    List<Sent> unanswered(List<Sent> some) {
        return some.stream().filter(entry -> landingOf(entry).isEmpty()).toList();
    }

    List<Sent> matched() {
        return entries.stream().filter(entry -> is(entry, State.MATCHED)).toList();
    }

    /** Whether the server has taken any entry, if only to match it. */
    boolean hasBegun() {
        return landings.values().stream().anyMatch(landing -> landing.state() != State.REFUSED);
    }

    /** The server's reference to it. A create has none until it has landed. */
    Optional<String> placeOf(Sent entry) {
        return landingOf(entry)
                .map(Landing::reference)
                .filter(reference -> !reference.isEmpty())
                .or(() -> Optional.of(entry.reference()).filter(own -> !entry.isCreate()));
    }

    /** The server's, by the entries' own. */
    Map<String, String> references() {
        var references = new HashMap<String, String>();
        entries.forEach(entry -> placeOf(entry).ifPresent(place -> references.put(entry.reference(), place)));
        return references;
    }

    /** For the journal, by each entry's own reference. */
    Map<String, String> answersTo(Collection<Sent> some) {
        var answers = new HashMap<String, String>();
        some.forEach(entry -> answers.put(
                entry.reference(), landingOf(entry).map(Landing::json).orElse(wasSent(entry) ? UNANSWERED : UNSENT)));
        return answers;
    }

    List<Location> locationsOf(Collection<Sent> some) {
        return some.stream()
                .filter(entry -> !entry.isProvenance() && !is(entry, State.REFUSED))
                .flatMap(entry -> landingOf(entry).stream()
                        .flatMap(landing -> KnownWrites.termsOf(entry.resource(), subjectOf(entry))
                                .map(term -> new Location(term, landing.reference(), landing.version()))))
                .toList();
    }

    /** With the server's ids and answers in their traces. */
    List<Outcome> answering(List<Outcome> outcomes) {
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

    List<String> responsesTo(List<String> sent) {
        return sent.stream().map(responses()::get).toList();
    }

    /** By each entry's JSON. */
    private Map<String, String> responses() {
        var responses = new HashMap<String, String>();
        entries.forEach(
                entry -> landingOf(entry).ifPresent(landing -> responses.put(entry.json(), landing.response())));
        return responses;
    }

    private String subjectOf(Sent entry) {
        var subject = Target.subjectOf(entry.resource());
        return entryAt(subject.replace("Patient/" + Sent.TEMPORARY, Sent.TEMPORARY))
                .flatMap(this::placeOf)
                .orElse(subject);
    }
}
