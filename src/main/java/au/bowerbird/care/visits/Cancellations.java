package au.bowerbird.care.visits;

import au.bowerbird.care.Age;
import au.bowerbird.care.Card;
import au.bowerbird.care.Overlay;
import au.bowerbird.care.Register;
import au.bowerbird.change.Care;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.VisitEvents;
import com.google.common.collect.Maps;
import java.util.Map;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;

/** What an event changed of a visit, kept on its card so that a cancellation can put it back. */
final class Cancellations {
    /** The cancellations that put back one field. */
    private static final Map<String, String> FIELDS =
            Map.of("A12", "location", "A55", "participant:ATND", "A62", "participant:CON");
    /** After a cancellation's name, this suffix marks when the value that it puts back was given. */
    private static final String GIVEN = " given";

    /** After a cancellation's name, this suffix marks that the visit has had the event which it cancels. */
    private static final String DUE = " due";

    private Cancellations() {}

    /** Keeps what an event changed, for its cancellation. A repeat changes nothing, and so keeps nothing. */
    static void remember(Register.Filed<Encounter> filed, Encounter before, Card cardBefore, String event) {
        Encounter now = filed.resource();
        boolean changed =
                switch (event) {
                    case "A02" -> !Base.compareDeep(before.getLocation(), now.getLocation(), true);
                    case "A54", "A61" -> !Base.compareDeep(before.getParticipant(), now.getParticipant(), true);
                    case "A14" -> filed.card().state("A14").isEmpty();
                    default -> before.getStatus() != now.getStatus()
                            || !before.getClass_().equalsDeep(now.getClass_());
                };
        if (changed && !filed.isNew() && before.getStatus() != EncounterStatus.UNKNOWN) {

            VisitEvents.cancellationOf(event)
                    .ifPresent(cancellation -> keep(filed.card(), cancellation, before, cardBefore));
        }
        VisitEvents.cancellationOf(event)
                .filter(FIELDS::containsKey)
                .ifPresent(cancellation -> filed.card().state().put(cancellation + DUE, "seen"));
        if (event.equals("A14")) {
            filed.card().state().put("A14", "seen");
        }
    }

    private static void keep(Card card, String cancellation, Encounter values, Card theirCard) {
        card.state().put(cancellation, Overlay.write(restorable(values)));
        if (FIELDS.containsKey(cancellation)) {
            card.state().put(cancellation + GIVEN, theirCard.state(FIELDS.get(cancellation)));
        }
    }

    /**
     * Prepares two copies of a visit to be joined. On a cancellation, each field then goes back to the last value that
     * either copy had before its newest.
     */
    static void join(Encounter kept, Card card, Encounter other, Card otherCard) {
        FIELDS.forEach((cancellation, field) -> {
            boolean otherIsNewer = Age.of(otherCard.state(field), card.state(field)) == Age.NEWER;
            Card newer = otherIsNewer ? otherCard : card;
            Card older = otherIsNewer ? card : otherCard;
            Encounter olderValues = otherIsNewer ? kept : other;
            boolean wasChanged = newer.state().containsKey(cancellation + DUE)
                    && Overlay.has(olderValues, field)
                    && !Overlay.agree(kept, other, field);
            boolean remembers = !newer.state(cancellation).isEmpty();
            if (wasChanged
                    && (!remembers || Age.of(older.state(field), newer.state(cancellation + GIVEN)) == Age.NEWER)) {
                keep(card, cancellation, olderValues, older);
            } else {
                Card from = remembers ? newer : older;
                card.state().putAll(Map.copyOf(Maps.filterKeys(from.state(), name -> name.startsWith(cancellation))));
            }
        });
    }

    private static Encounter restorable(Encounter visit) {
        return new Encounter()
                .setStatus(visit.getStatus())
                .setClass_(visit.getClass_())
                .setPeriod(visit.getPeriod())
                .setLocation(visit.getLocation())
                .setServiceProvider(visit.getServiceProvider())
                .setParticipant(visit.getParticipant());
    }

    /** Puts back what the cancelled event changed. Returns whether that is all that the cancellation does. */
    static boolean undo(Register.Filed<Encounter> filed, Care.Visit visit) {
        String event = visit.facts().event();
        if (event.equals("A14") || filed.card().state(event).isEmpty()) {
            return false;
        }
        Encounter before = Overlay.read(Encounter.class, filed.card().state(event));
        Encounter encounter = filed.resource();
        switch (event) {
            case "A12" -> encounter.setLocation(before.getLocation()).setServiceProvider(before.getServiceProvider());
            case "A55", "A62" -> {
                String role = event.equals("A55") ? "ATND" : "CON";
                Overlay.clear(encounter, "participant:" + role);
                before.getParticipant().stream()
                        .filter(doctor ->
                                doctor.getTypeFirstRep().hasCoding(Uris.HL7_CODES + "v3-ParticipationType", role))
                        .forEach(encounter::addParticipant);
            }
            default -> {
                // With the admission undone, one for the class that is left cancels the registration before it.
                if (encounter.getStatus() == EncounterStatus.INPROGRESS
                        && before.getStatus() == EncounterStatus.INPROGRESS
                        && encounter.getClass_().equalsDeep(before.getClass_())
                        && before.getClass_().equalsDeep(visit.part().resource().getClass_())) {
                    return false;
                }
                if (VisitEvents.after(event, encounter.getStatus()) == EncounterStatus.CANCELLED) {
                    encounter
                            .setStatus(before.getStatus())
                            .setClass_(before.getClass_())
                            .setPeriod(before.getPeriod())
                            .setLocation(before.getLocation());
                }
                return true;
            }
        }
        return false;
    }
}
