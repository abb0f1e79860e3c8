package au.bowerbird.ops;

import static java.util.Objects.requireNonNull;

import au.bowerbird.change.Care;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Event;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Key;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import au.bowerbird.delivery.Delivery;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.ledger.Listing;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.Listings;
import au.bowerbird.merge.PatientFact;
import au.bowerbird.merge.Target;
import au.bowerbird.merge.Workspace;
import au.bowerbird.merge.Write;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.service.CurrentMappings;
import jakarta.inject.Singleton;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Resource;
import org.jspecify.annotations.Nullable;

/**
 * Settles a record that was held as possibly someone else's. It shows the people side by side, and takes an operator's
 * word for whose it is.
 */
@Internal
@Singleton
public class Assigning {
    private static final String NEW = "new";
    private static final int MOST_SOUGHT = 3;
    private static final Pattern REFERENCE = Pattern.compile("Patient/([A-Za-z0-9-]+(?:\\.[A-Za-z0-9-]+)*)");

    private static final Target NOBODY = new Target() {
        @Override
        public List<Resource> find(String type, Collection<Key> identifiers) {
            return List.of();
        }

        @Override
        public Optional<Resource> read(String type, String id) {
            return Optional.empty();
        }
    };

    /**
     * The person in a record, beside the patients that it may be about.
     *
     * @param mayBeNew the record has an identifier that is nobody's, by which a new patient could be known
     */
    public record Comparison(
            long record, String cause, List<PatientSummary> candidates, List<Line> lines, boolean mayBeNew) {}

    /**
     * One fact, as the record has it and as each candidate has it.
     *
     * @param candidates in the same order
     */
    public record Line(String fact, String record, List<String> candidates) {}

    private final Journal journal;
    private final Browsing browsing;
    private final Patients patients;
    private final Target server;
    private final CurrentMappings mappings;
    private final AuditTrail audit;

    Assigning(
            Journal journal,
            Browsing browsing,
            Patients patients,
            Delivery delivery,
            CurrentMappings mappings,
            AuditTrail audit) {
        this.journal = journal;
        this.browsing = browsing;
        this.patients = patients;
        this.server = delivery.server();
        this.mappings = mappings;
        this.audit = audit;
    }

    static boolean isInDoubt(Entry record) {
        return record.cause() != null && record.cause().reason().equals(Refusal.Reason.AMBIGUOUS_PATIENT.name());
    }

    /** A number or name that is sought adds a patient to whom the record's own identifiers do not lead. */
    public Comparison compare(long id, @Nullable String sought) {
        var entry = inDoubt(id);
        var cause = requireNonNull(entry.cause()).text();
        var changes = changesOf(entry);
        var holders = holdersOf(changes);
        var named = Stream.concat(
                REFERENCE.matcher(cause).results().map(found -> found.group(1)),
                StringUtils.isBlank(sought)
                        ? Stream.empty()
                        : patients.search(sought.strip(), MOST_SOUGHT).stream()
                                .limit(MOST_SOUGHT)
                                .map(Listing::id));
        var candidates = new LinkedHashMap<String, Patient>();
        Stream.concat(holders.stream(), named.flatMap(patient -> read(patient).stream()))
                .map(this::survivorOf)
                .forEach(patient -> candidates.putIfAbsent(patient.getIdPart(), patient));
        audit.note(Action.VIEWED, List.of(id), "beside the patients that it may be about");
        candidates
                .values()
                .forEach(patient -> audit.note(Action.VIEWED, listing(patient), "the patient, beside record " + id));
        var own = personOf(changes);
        return new Comparison(
                id,
                cause,
                candidates.values().stream()
                        .map(Assigning::listing)
                        .map(PatientSummary::of)
                        .toList(),
                Stream.of(PatientFact.values())
                        .map(fact -> new Line(
                                fact.label(),
                                describe(fact, own),
                                candidates.values().stream()
                                        .map(patient -> describe(fact, patient))
                                        .toList()))
                        .filter(line -> !(line.record() + String.join("", line.candidates())).isEmpty())
                        .toList(),
                !keysLeft(changes, holders.stream()).isEmpty());
    }

    /** Takes the parameters patient, which is an id or "new", and reason. */
    public Repairs.Replayed assign(long id, Map<String, List<String>> parameters) {
        var query = new Query(parameters, "patient", "reason");
        var whose = query.required("patient");
        var reason = Corrections.reasonOf(query.text("reason"));
        var entry = inDoubt(id);
        var changes = changesOf(entry);
        var chosen = whose.equals(NEW)
                ? null
                : read(whose)
                        .map(this::survivorOf)
                        .map(Assigning::listing)
                        .orElseThrow(() -> RequestFailure.missing(
                                "There is no patient " + Findings.quote(whose) + " on the FHIR server."));
        var keys = keysLeft(
                changes,
                holdersOf(changes).stream()
                        .filter(holder -> chosen == null
                                || !survivorOf(holder).getIdPart().equals(chosen.id())));
        var assignee = chosen == null
                ? Origin.SOMEONE_NEW
                : chosen.keys().stream()
                        .findFirst()
                        .orElseThrow(() ->
                                RequestFailure.conflict("That patient has no record number or IHI to be found by."));
        if (chosen != null) {
            keys.add(assignee);
        } else if (keys.isEmpty()) {
            throw RequestFailure.conflict(
                    "Each identifier in this record is another patient's, so a new patient would have none: edit the record.");
        }
        var note = "it is about " + (chosen == null ? "someone new" : chosen.patient())
                + (reason.isEmpty() ? "" : ": " + reason);
        var queued = Corrections.queued(id, journal.amendments().assign(entry, assignee, keys, audit.user(), note));
        audit.note(Action.ASSIGNED, List.of(id), note);
        return queued;
    }

    private Entry inDoubt(long id) {
        var entry = browsing.entry(id);
        if (!isInDoubt(entry) || entry.status() == Status.REFUSED) {
            throw RequestFailure.conflict("Record " + id + " is not held as possibly someone else's.");
        }
        return entry;
    }

    private Changes changesOf(Entry entry) {
        Changes changes;
        try {
            changes = new Mapper(mappings.get())
                    .map(
                            new Incoming(
                                    entry.format(),
                                    journal.records().raw(entry.id()).orElseThrow(),
                                    entry.source()),
                            new Findings());
        } catch (Refusal refusal) {
            throw RequestFailure.conflict("Record " + entry.id() + " cannot be read by itself. " + refusal.field()
                    + ": " + refusal.getMessage() + ".");
        }
        if (changes.patients().size() != 1
                || changes.patients().get(0).event() instanceof Event.Replacing
                || entry.format() == Format.DECISION) {
            throw RequestFailure.conflict(
                    "Record " + entry.id() + " is not about just one patient, so edit its identifiers instead.");
        }
        return changes;
    }

    /** The patient that the record would make on an empty server. */
    private static Patient personOf(Changes changes) {
        var said = changes.patients().get(0);
        var alone = new Changes(
                changes.origin(),
                List.of(new PatientChange(
                        said.identity(), Event.Plain.UPDATE, said.person(), said.demographics(), Care.none())));
        return new Workspace(NOBODY, Checker.NONE, new Workspace.Options(false))
                .apply(alone, new Findings()).writes().stream()
                        .map(Write::resource)
                        .filter(Patient.class::isInstance)
                        .map(Patient.class::cast)
                        .findFirst()
                        .orElseGet(Patient::new);
    }

    private static String describe(PatientFact fact, Patient patient) {
        return fact != PatientFact.IDENTIFIERS
                ? fact.of(patient)
                : listing(patient).numbers().stream()
                        .map(number -> number.value() + " (" + number.authority() + (number.old() ? ", old)" : ")"))
                        .collect(Collectors.joining("; "));
    }

    private static Set<Key> keysLeft(Changes changes, Stream<Patient> others) {
        var taken = others.flatMap(other -> Target.keysOf(other).stream()).collect(Collectors.toSet());
        var identity = changes.patients().get(0).identity();
        return Stream.concat(
                        identity.recordNumbers().stream().map(Identity.RecordNumber::keys),
                        Stream.ofNullable(identity.ihi()).map(ihi -> List.of(Key.of(ihi))))
                .filter(spellings -> Collections.disjoint(spellings, taken))
                .flatMap(List::stream)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private List<Patient> holdersOf(Changes changes) {
        return server.find("Patient", changes.patients().get(0).identity().keys()).stream()
                .map(Patient.class::cast)
                .toList();
    }

    private Optional<Patient> read(String id) {
        return id.matches("[A-Za-z0-9-][A-Za-z0-9.-]{0,63}")
                ? server.read("Patient", id).map(Patient.class::cast)
                : Optional.empty();
    }

    /** Another writer's links may form a circle. */
    private Patient survivorOf(Patient patient) {
        var seen = new HashSet<String>();
        var last = patient;
        for (var next = listing(last).survivor();
                next != null && seen.add(next);
                next = listing(last).survivor()) {
            last = read(StringUtils.substringAfter(next, "/")).orElse(last);
        }
        return last;
    }

    private static Listing listing(Patient patient) {
        return Listings.of(patient, Stream.empty());
    }
}
