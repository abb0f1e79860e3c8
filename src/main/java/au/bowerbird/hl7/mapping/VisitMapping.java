package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Change;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Identifiers;
import au.bowerbird.meaning.Namespaces;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;
import org.hl7.fhir.r4.model.Identifier;
import org.hl7.fhir.r4.model.Reference;
import org.jspecify.annotations.Nullable;

/** PV1 to an Encounter. */
record VisitMapping(Reading reading) {
    private static final Map<String, EncounterStatus> BY_EVENT = new HashMap<>();

    static {
        List.of("A01", "A02", "A04", "A06", "A07", "A12", "A13", "A22")
                .forEach(event -> BY_EVENT.put(event, EncounterStatus.INPROGRESS));
        List.of("A05", "A14").forEach(event -> BY_EVENT.put(event, EncounterStatus.PLANNED));
        List.of("A11", "A27", "A38").forEach(event -> BY_EVENT.put(event, EncounterStatus.CANCELLED));
        BY_EVENT.putAll(Map.of(
                "A03",
                EncounterStatus.FINISHED,
                "A21",
                EncounterStatus.ONLEAVE,
                "A23",
                EncounterStatus.ENTEREDINERROR));
    }

    Care.@Nullable Visit of(Segment pv1) {
        String event = reading.message().event();
        if (pv1.code(2).equals("N")) {
            return null;
        }
        Value number = pv1.first(19);
        Authority authority = Reading.authorityOfCx(number).or(reading.sender());
        String key = Reading.firstOf(number.text(1), pv1.text(44));
        if (key.isEmpty()) {
            if (BY_EVENT.containsKey(event)) {
                reading.findings()
                        .leftOut(
                                "PV1-19",
                                "with no visit number or admit time, the encounter cannot be told from others");
            }
            return null;
        }
        Change<DateTimeType> end =
                event.equals("A13") ? Change.clear("PV1-45") : reading.times().change(pv1, 45);
        Encounter encounter = encounter(pv1).setStatus(status(event, pv1, end));
        if (!number.text(1).isEmpty()) {
            Identifier visit = Identifiers.typed(
                    Uris.IDENTIFIER_TYPE,
                    "VN",
                    authority.uri().orElse(Namespaces.own("visit", authority.name())),
                    number.text(1));
            encounter.addIdentifier(visit.setAssigner(new Reference().setDisplay(authority.name())));
        }
        return new Care.Visit(
                new Care.Part<>(authority.name() + "^" + key, encounter, "PV1"),
                BY_EVENT.containsKey(event),
                reading.times().change(pv1, 44),
                end);
    }

    private EncounterStatus status(String event, Segment pv1, Change<DateTimeType> end) {
        EncounterStatus stated = BY_EVENT.get(event);
        if (stated != null && (stated != EncounterStatus.INPROGRESS || end.value() == null)) {
            return stated;
        }
        if (end.value() != null) {
            return EncounterStatus.FINISHED;
        }
        if (!reading.message().code().equals("ADT") || pv1.code(2).equals("U")) {
            return EncounterStatus.UNKNOWN;
        }
        return pv1.code(2).equals("P") ? EncounterStatus.PLANNED : EncounterStatus.INPROGRESS;
    }

    private Encounter encounter(Segment pv1) {
        Encounter encounter = new Encounter();
        encounter.getMeta().addProfile(Uris.AU_CORE + "au-core-encounter");
        if (!pv1.text(2).isEmpty()) {
            CodeableConcept patientClass =
                    reading.codes().mapped("patient-class", Reading.coded(pv1.first(2)), "PV1-2");
            encounter.setClass_(
                    patientClass.hasCoding()
                            ? patientClass.getCodingFirstRep()
                            : new Coding().setDisplay(patientClass.getText()));
        }
        Value place = pv1.first(3);
        String location = Reading.joined(" ", place.text(4), place.text(1), place.text(2), place.text(3));
        if (!location.isEmpty()) {
            encounter.addLocation().getLocation().setDisplay(location);
        }
        if (!Reading.coded(pv1.first(10)).isEmpty()) {
            encounter.setServiceType(reading.concept(pv1.first(10)));
        }
        addParticipants(encounter, pv1.repeats(7), "ATND");
        addParticipants(encounter, pv1.repeats(8), "REF");
        addParticipants(encounter, pv1.repeats(9), "CON");
        addParticipants(encounter, pv1.repeats(17), "ADM");
        return encounter;
    }

    private static void addParticipants(Encounter encounter, List<Value> doctors, String role) {
        doctors.stream()
                .map(Reading::practitioner)
                .filter(Reference::hasDisplay)
                .forEach(doctor -> encounter
                        .addParticipant()
                        .setIndividual(doctor)
                        .addType(Elements.concept(Uris.HL7_CODES + "v3-ParticipationType", role, null)));
    }
}
