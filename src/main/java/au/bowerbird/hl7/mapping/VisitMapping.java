package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Numbered;
import au.bowerbird.change.Uris;
import au.bowerbird.change.VisitFacts;
import au.bowerbird.change.VisitMove;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.meaning.Namespaces;
import au.bowerbird.meaning.VisitEvents;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** PV1 to an Encounter, and MRG to the moves of visits. */
record VisitMapping(MessageContext reading, PatientSegments patient) {
    private record Doctor(int field, String role, String participation) {}

    private static final List<Doctor> DOCTORS = List.of(
            new Doctor(7, "AT", "ATND"),
            new Doctor(8, "RP", "REF"),
            new Doctor(9, "CP", "CON"),
            new Doctor(17, "AD", "ADM"));
    private static final Set<String> NEW_VISIT_NUMBER = Set.of("A06", "A07", "A42", "A45", "A50");
    private static final Set<String> NEW_ACCOUNT = Set.of("A06", "A07", "A35", "A41", "A44", "A49");

    Care.@Nullable Visit visit() {
        Segment pv1 = patient.first("PV1").orElse(null);
        if (pv1 == null || pv1.code(2).equals("N")) {
            return null;
        }
        String event = event();
        Optional<Numbered> visit = number(Numbered.Role.VN, pv1.first(19));
        Optional<Numbered> account = number(Numbered.Role.AN, patient.pid.first(18));
        String admitted = pv1.text(44);

        String sender = reading.sender().name();
        List<String> keys = Stream.of(
                        visit.map(number -> number.authority() + "^" + number.value()),
                        visit.map(number -> sender + "^" + number.value()),
                        account.map(number -> number.authority() + "^account^" + number.value()),
                        Optional.of(sender + "^" + admitted).filter(key -> !admitted.isEmpty()))
                .flatMap(Optional::stream)
                .distinct()
                .toList();
        String key = keys.isEmpty()
                ? MessageContext.joined(
                        "^",
                        sender,
                        "from",
                        reading.source().name(),
                        reading.message().msh().text(7),
                        reading.message().controlId())
                : keys.get(0);
        // EVN-2 is only when the event was entered, so it stands in for a time only where there is no other.
        DateTimeType occurred = Optional.ofNullable(evn(6)).orElse(keys.isEmpty() ? evn(2) : null);
        Change<DateTimeType> start = time(pv1, 44, event.matches("A0[14]") ? occurred : null);
        Change<DateTimeType> end =
                event.equals("A13") ? Change.clear("PV1-45") : time(pv1, 45, event.equals("A03") ? occurred : null);
        Cleared cleared = new Cleared()
                .by(pv1, 2, "class")
                .by(pv1, 3, "location")
                .by(pv1, 10, "serviceType")
                .by(pv1, 39, "serviceProvider")
                .by(patient.first("PV2").orElse(null), 3, "reasonCode:");
        DOCTORS.forEach(doctor -> cleared.by(pv1, doctor.field(), "participant:" + doctor.participation())
                .leaving(following(pv1), doctor.role(), "participant:" + doctor.participation()));
        Encounter encounter = encounter(pv1).setStatus(VisitEvents.stated(event).orElseGet(() -> usualStatus(pv1)));
        identifier(pv1.first(19)).ifPresent(encounter::addIdentifier);
        addAdmittingDiagnosis(encounter, cleared);
        // A laboratory that reports on a visit does not provide it.
        Reference provider = encounter.hasServiceProvider() || !reading.isAdt()
                ? null
                : new PlaceMapping(reading).facility(reading.message().msh().first(4), "MSH-4");
        return new Care.Visit(
                new Care.Part<>(key, encounter, "PV1", cleared.paths()),
                VisitEvents.stated(event).isPresent(),
                start,
                end,
                new VisitFacts(
                        event,
                        Stream.concat(visit.stream(), account.stream()).toList(),
                        keys,
                        admitted,
                        recorded(),
                        provider));
    }

    private void addAdmittingDiagnosis(Encounter encounter, Cleared cleared) {
        List<Segment> diagnoses = reading.isAdt()
                ? patient.own.stream().filter(segment -> segment.is("DG1")).toList()
                : List.of();
        for (Segment dg1 : diagnoses) {
            boolean isAdmitting = ConditionMapping.typeOf(dg1).equals("A");
            if (dg1.clears(1) || dg1.clears(3) || (isAdmitting && dg1.code(21).equals("D"))) {
                cleared.paths().add("reasonCode:admitting");
            } else if (isAdmitting) {
                CodeableConcept reason = ListItems.described(reading, dg1, 3);
                if (reason != null) {
                    encounter.addReasonCode((CodeableConcept) reason.setId(Care.ADMITTING));
                    return;
                }
            }
        }
    }

    /** MRG-5 is a prior visit number and MRG-3 a prior account. In A44 and A45, MRG-1 is the patient who had it. */
    List<VisitMove> moves(Identity identity) {
        List<VisitMove> moves = new ArrayList<>();
        String event = event();
        for (int i = 0;
                i < patient.own.size() && (NEW_VISIT_NUMBER.contains(event) || NEW_ACCOUNT.contains(event));
                i++) {
            Segment mrg = patient.own.get(i);
            if (!mrg.is("MRG")) {
                continue;
            }
            Identity from = event.matches("A4[45]") ? new IdentityMapping(reading).other(mrg, identity) : null;
            Optional<Value> cx = patient.own.stream()
                    .skip(i)
                    .filter(segment -> segment.is("PV1"))
                    .findFirst()
                    .or(() -> patient.first("PV1"))
                    .map(pv1 -> pv1.first(19));
            if (NEW_ACCOUNT.contains(event)) {
                move(
                                from,
                                number(Numbered.Role.AN, mrg.first(3)),
                                number(Numbered.Role.AN, patient.pid.first(18)),
                                null,
                                "MRG-3")
                        .ifPresent(moves::add);
            }
            if (NEW_VISIT_NUMBER.contains(event) || event.equals("A44")) {
                move(
                                from,
                                number(Numbered.Role.VN, mrg.first(5)),
                                cx.flatMap(visit -> number(Numbered.Role.VN, visit)),
                                cx.flatMap(this::identifier).orElse(null),
                                "MRG-5")
                        .ifPresent(moves::add);
            }
        }
        return moves;
    }

    private static Optional<VisitMove> move(
            @Nullable Identity from,
            Optional<Numbered> prior,
            Optional<Numbered> next,
            @Nullable Identifier identifier,
            String field) {
        return prior.or(() -> next.filter(unused -> from != null))
                .map(number -> new VisitMove(from, number, next.orElse(number), identifier, field));
    }

    private String event() {
        return reading.message().code().equals("ADT") ? reading.message().event() : "";
    }

    private @Nullable DateTimeType evn(int field) {
        return reading.message()
                .first("EVN")
                .map(evn -> new Times(reading.times().zone(), new Findings()).of(evn, field))
                .orElse(null);
    }

    private Change<DateTimeType> time(Segment pv1, int field, @Nullable DateTimeType fallback) {
        Change<DateTimeType> time = reading.times().change(pv1, field);
        return time.speaks() ? time : Change.set(fallback, "EVN");
    }

    private Optional<Numbered> number(Numbered.Role role, Value cx) {
        return Optional.of(cx.text(1))
                .filter(value -> !Identifiers.isStandIn(value))
                .map(value -> reading.numbered(role, value, MessageContext.authorityOfCx(cx)));
    }

    private Optional<Identifier> identifier(Value cx) {
        Authority authority = MessageContext.authorityOfCx(cx).or(reading.sender());
        return number(Numbered.Role.VN, cx).map(number -> Identifiers.typed(
                        Uris.IDENTIFIER_TYPE,
                        "VN",
                        authority.uri().orElse(Namespaces.own("visit", authority.name())),
                        number.value())
                .setAssigner(new Reference().setDisplay(authority.name())));
    }

    /** The status to give a visit when the first event that we hear of it states none. */
    private EncounterStatus usualStatus(Segment pv1) {
        if (event().isEmpty() || pv1.code(2).equals("U")) {
            return EncounterStatus.UNKNOWN;
        }
        DateTimeType start = new Times(reading.times().zone(), new Findings()).of(pv1, 44);
        DateTimeType recorded = recorded();
        boolean isToCome = start != null
                && recorded != null
                && Duration.between(
                                        recorded.getValue().toInstant(),
                                        start.getValue().toInstant())
                                .toDays()
                        > 0;
        return pv1.code(2).equals("P") || isToCome ? EncounterStatus.PLANNED : EncounterStatus.INPROGRESS;
    }

    private Encounter encounter(Segment pv1) {
        Encounter encounter = new Encounter();
        encounter.getMeta().addProfile(Uris.AU_CORE + "au-core-encounter");
        if (!pv1.text(2).isEmpty()) {
            CodeableConcept patientClass =
                    reading.codes().mapped("patient-class", MessageContext.coded(pv1.first(2)), "PV1-2");
            encounter.setClass_(
                    patientClass.hasCoding()
                            ? patientClass.getCodingFirstRep()
                            : new Coding().setDisplay(patientClass.getText()));
        }
        PlaceMapping places = new PlaceMapping(reading);
        Reference location = places.location(pv1.first(3), "PV1-3");
        if (location != null) {
            encounter.addLocation().setLocation(location);
        }
        Value facility = pv1.first(3).part(4);
        if (facility.isEmpty() && pv1.first(39).text(2).isEmpty()) {
            encounter.setServiceProvider(places.facility(pv1.first(39), "PV1-39"));
        } else {
            encounter.setServiceProvider(
                    facility.isEmpty() ? places.coded(pv1.first(39), "PV1-39") : places.facility(facility, "PV1-3"));
        }
        patient.first("PV2").ifPresent(pv2 -> encounter.setReasonCode(reading.terms(pv2, 3)));
        if (!MessageContext.coded(pv1.first(10)).isEmpty()) {
            encounter.setServiceType(reading.concept(pv1.first(10)));
        }
        List<Segment> following = following(pv1);
        for (Doctor doctor : DOCTORS) {
            List<Reference> named = new PractitionerMapping(reading).in(pv1, doctor.field());
            for (Reference individual :
                    named.isEmpty() ? new Participants(reading).inRole(following, doctor.role()) : named) {
                encounter
                        .addParticipant()
                        .setIndividual(individual)
                        .addType(Elements.concept(
                                Uris.HL7_CODES + "v3-ParticipationType", doctor.participation(), null));
            }
        }
        return encounter;
    }

    private List<Segment> following(Segment pv1) {
        return patient.own.stream()
                .dropWhile(segment -> !segment.equals(pv1))
                .skip(1)
                .takeWhile(segment -> segment.name().matches("PV2|ARV|PRT|ROL"))
                .toList();
    }

    /** Some senders give a booking the EVN-2 of the day that it is for, but nothing is recorded after it is sent. */
    private @Nullable DateTimeType recorded() {
        DateTimeType sent = reading.sent();
        DateTimeType entered = evn(2);
        return entered == null
                        || (sent != null
                                && sent.hasTime()
                                && entered.getValue()
                                        .toInstant()
                                        .isAfter(sent.getValue().toInstant()))
                ? sent
                : entered;
    }
}
