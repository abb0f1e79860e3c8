package au.bowerbird.hl7.mapping;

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
import au.bowerbird.change.Sighting;
import au.bowerbird.change.VisitMove;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A message to its changes. */
public final class MessageMapping {
    private static final Set<String> MERGES = Set.of("A18", "A30", "A34", "A36", "A39", "A40");
    private static final Set<String> RENUMBERINGS = Set.of("A46", "A47");

    private final MessageContext reading;

    private MessageMapping(MessageContext reading) {
        this.reading = reading;
    }

    /**
     * Maps each patient in the message.
     *
     * @throws Refusal when the message is of a kind that is not accepted, or names no patient
     */
    public static Changes map(Hl7Message message, Source source, Findings findings) {
        Acceptance.check(message, source);
        findings.addAll(message.findings());
        if (message.isUnfinished()) {
            findings.irregular(
                    "DSC-1",
                    "the message says that more follows, so its last report is marked partial until that comes");
        }
        return new MessageMapping(new MessageContext(message, source, findings)).changes();
    }

    /** The keys that {@link #map} would give, for a fraction of its work. It refuses the same messages. */
    @Internal
    public static Set<Key> keysOf(Hl7Message message, Source source) {
        Acceptance.check(message, source);
        MessageMapping mapping = new MessageMapping(new MessageContext(message, source, new Findings()));
        return mapping.reading.isOfStaff()
                ? mapping.changes().keys()
                : mapping.subjects().stream().flatMap(Subject::keys).collect(Collectors.toCollection(TreeSet::new));
    }

    /** Reads each PID, whatever else is wrong with the message. One may have no keys. */
    @Internal
    public static List<Sighting> sightings(Hl7Message message, Source source) {
        MessageContext reading = new MessageContext(message, source, new Findings());
        return PatientSegments.of(reading).stream()
                .map(patient -> Sighting.of(
                        new IdentityMapping(reading).asFarAsGiven(patient.pid),
                        new PersonMapping(reading).patient(patient, List.of())))
                .toList();
    }

    /** Whom one PID is about. Finding that out is the only part of mapping a patient that can refuse a message. */
    private record Subject(PatientSegments segments, Identity identity, Event event, List<VisitMove> moves) {
        Stream<Key> keys() {
            return Changes.keysOf(identity, event, moves);
        }
    }

    private Changes changes() {
        Hl7Message message = reading.message();
        Origin origin = reading.source()
                .origin(
                        Mappings.senderName(message.application(), message.facility()),
                        reading.isAdt() || reading.isOfStaff() ? Origin.Standing.CURRENT : Origin.Standing.COPY,
                        reading.sent());
        List<PatientChange> patients = List.of();
        if (reading.isOfStaff()) {
            new StaffMapping(reading).map();
        } else {
            patients = patients(origin);
        }
        return new Changes(origin, patients, reading.parties().all(), message.unread());
    }

    private List<PatientChange> patients(Origin origin) {
        List<Subject> subjects = subjects();
        int orders = subjects.stream()
                .mapToInt(subject -> subject.segments().orders.size())
                .sum();
        return subjects.stream().map(subject -> change(subject, origin, orders)).toList();
    }

    private List<Subject> subjects() {
        List<Subject> subjects =
                PatientSegments.of(reading).stream().map(this::subject).toList();
        if (subjects.isEmpty()) {
            throw new Refusal(Refusal.Reason.MISSING_FIELD, "PID", "the message has no PID segment");
        }
        Event event = subjects.get(0).event();
        if (subjects.size() < 2 && (event == Event.Plain.LINK || event == Event.Plain.UNLINK)) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD, "PID", reading.message().event() + " needs two PID segments");
        }
        return subjects;
    }

    private Subject subject(PatientSegments patient) {
        IdentityMapping identities = new IdentityMapping(reading);
        Identity listed = identities.of(patient.pid);
        boolean replaces = reading.isAdt()
                && (MERGES.contains(reading.message().event())
                        || RENUMBERINGS.contains(reading.message().event()));
        Identity identity = patient.first("MRG")
                .filter(mrg -> replaces && !identities.holdsNoKey(mrg))
                .map(mrg -> identities.survivor(listed, mrg))
                .orElse(listed);
        return new Subject(
                patient,
                identity,
                reading.isAdt() ? event(patient, identity) : Event.Plain.UPDATE,
                reading.produces("Encounter") ? new VisitMapping(reading, patient).moves(identity) : List.of());
    }

    private PatientChange change(Subject subject, Origin origin, int ordersInMessage) {
        PatientSegments patient = subject.segments();
        PersonMapping people = new PersonMapping(reading);
        OrderMapping orders = new OrderMapping(reading, patient, origin);
        ClinicalSexMapping clinicalSex =
                new ClinicalSexMapping(reading, patient, orders.resultsBySegment(), ordersInMessage == 1);

        Care care = new Care(
                reading.produces("RelatedPerson") ? people.relatives(patient.relatives) : List.of(),
                reading.produces("Encounter") ? new VisitMapping(reading, patient).visit() : null,
                orders.orders(clinicalSex::ofOrder),
                reading.isAdt()
                        && reading.produces("RelatedPerson")
                        && !patient.relatives.isEmpty()
                        && !reading.message().isUnfinished(),
                subject.moves(),
                Products.lists(reading, patient, clinicalSex));
        return new PatientChange(
                subject.identity(),
                subject.event(),
                people.patient(patient, clinicalSex.ofPatient()),
                people.demographics(patient.pid),
                care);
    }

    private Event event(PatientSegments patient, Identity identity) {
        String event = reading.message().event();
        if (MERGES.contains(event) || RENUMBERINGS.contains(event)) {
            Segment mrg = patient.first("MRG")
                    .orElseThrow(() -> new Refusal(
                            Refusal.Reason.MISSING_FIELD, "MRG", event + " needs an MRG segment after its PID"));
            if (patient.own.stream().filter(segment -> segment.is("MRG")).count() > 1) {
                throw new Refusal(Refusal.Reason.BAD_VALUE, "MRG", "each MRG needs a PID of its own");
            }
            if (RENUMBERINGS.contains(event) && new IdentityMapping(reading).holdsNoKey(mrg)) {
                return Event.Plain.UPDATE;
            }
            Identity prior = new IdentityMapping(reading).prior(mrg, identity);
            return MERGES.contains(event) ? new Event.Merge(prior) : new Event.Renumber(prior);
        }
        return switch (event) {
            case "A28" -> Event.Plain.ADD;
            case "A29" -> Event.Plain.DELETE;
            case "A24" -> Event.Plain.LINK;
            case "A37" -> Event.Plain.UNLINK;
            default -> Event.Plain.UPDATE;
        };
    }
}
