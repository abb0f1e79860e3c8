package au.bowerbird.care;

import au.bowerbird.change.Care;
import au.bowerbird.change.Uris;
import au.bowerbird.meaning.VisitEvents;
import org.hl7.fhir.r4.model.Base;
import org.hl7.fhir.r4.model.Encounter;
import org.hl7.fhir.r4.model.Encounter.EncounterStatus;

/** What an event changed of a visit, kept on its card so that a cancellation can put it back. */
final class Cancellations {
    private Cancellations() {}

    /** Keeps what an event changed, for its cancellation. A repeat changes nothing, and so keeps nothing. */
    static void remember(Register.Filed<Encounter> filed, Encounter before, String event) {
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
            Encounter kept = new Encounter()
                    .setStatus(before.getStatus())
                    .setClass_(before.getClass_())
                    .setPeriod(before.getPeriod())
                    .setLocation(before.getLocation())
                    .setParticipant(before.getParticipant());
            VisitEvents.cancellationOf(event)
                    .ifPresent(cancellation -> filed.card().state().put(cancellation, Overlay.write(kept)));
        }
        if (event.equals("A14")) {
            filed.card().state().put("A14", "seen");
        }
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
            case "A12" -> encounter.setLocation(before.getLocation());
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
