package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Changes;
import au.bowerbird.change.Event;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Origin;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import java.util.List;
import java.util.Set;

/** A message to its changes. */
public final class MessageMapping {
    private static final Set<String> MERGES = Set.of("A18", "A30", "A34", "A36", "A39", "A40");
    private static final Set<String> RENUMBERINGS = Set.of("A46", "A47");

    private final Reading reading;

    private MessageMapping(Reading reading) {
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
        return new MessageMapping(new Reading(message, source, findings)).changes();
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
        List<PatientSegments> patients = PatientSegments.of(reading);
        if (patients.isEmpty()) {
            throw new Refusal(Refusal.Reason.MISSING_FIELD, "PID", "the message has no PID segment");
        }
        int orders =
                patients.stream().mapToInt(patient -> patient.orders.size()).sum();
        List<PatientChange> changes = patients.stream()
                .map(patient -> change(patient, origin, orders))
                .toList();
        if (changes.size() < 2
                && (changes.get(0).event() == Event.Plain.LINK || changes.get(0).event() == Event.Plain.UNLINK)) {
            throw new Refusal(
                    Refusal.Reason.MISSING_FIELD, "PID", reading.message().event() + " needs two PID segments");
        }
        return changes;
    }

    private PatientChange change(PatientSegments patient, Origin origin, int ordersInMessage) {
        IdentityMapping identities = new IdentityMapping(reading);
        Identity listed = identities.of(patient.pid);
        boolean replaces = reading.isAdt()
                && (MERGES.contains(reading.message().event())
                        || RENUMBERINGS.contains(reading.message().event()));
        Identity identity = patient.first("MRG")
                .filter(mrg -> replaces && !identities.holdsNoKey(mrg))
                .map(mrg -> identities.survivor(listed, mrg))
                .orElse(listed);
        Event event = reading.isAdt() ? event(patient, identity) : Event.Plain.UPDATE;
        PersonMapping people = new PersonMapping(reading);
        OrderMapping orders = new OrderMapping(reading, patient, origin);
        ClinicalSexMapping clinicalSex =
                new ClinicalSexMapping(reading, patient, orders.resultsBySegment(), ordersInMessage == 1);
        VisitMapping visits = new VisitMapping(reading, patient);
        Care care = new Care(
                reading.produces("RelatedPerson") ? people.relatives(patient.relatives) : List.of(),
                reading.produces("Encounter") ? visits.visit() : null,
                orders.orders(clinicalSex::ofOrder),
                reading.isAdt()
                        && reading.produces("RelatedPerson")
                        && !patient.relatives.isEmpty()
                        && !reading.message().isUnfinished(),
                reading.produces("Encounter") ? visits.moves(identity) : List.of(),
                Products.lists(reading, patient, clinicalSex));
        return new PatientChange(
                identity,
                event,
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
