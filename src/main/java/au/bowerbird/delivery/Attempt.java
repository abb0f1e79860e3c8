package au.bowerbird.delivery;

import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Turn;
import java.util.List;
import java.util.Map;

/** The journal's notes on how far one attempt has got. */
record Attempt(Turn turn, long id) implements Shipper.Notes {
    private static final String UNDOING = "undoing ";

    /** Its entries, with the answers that have been noted. */
    Shipment shipmentOf(List<Outcome> outcomes) {
        var shipment = new Shipment(Sent.of(outcomes));
        var answers = answers();
        for (var entry : shipment.entries()) {
            var answer = answers.get(entry.reference());
            if (answer != null) {
                shipment.note(entry, Landing.read(answer));
            }
        }
        return shipment;
    }

    boolean isInParts() {
        return turn.answersTo(id).isPresent();
    }

    /** From now on, what these records' entries were answered may no longer be so. */
    void startUndoing(List<Outcome> outcomes) {
        turn.noteAnswers(id, Map.of(UNDOING + outcomes.get(0).id(), ""), List.of());
    }

    boolean isBeingUndone(List<Outcome> outcomes) {
        var answers = answers();
        return outcomes.stream().anyMatch(outcome -> answers.containsKey(UNDOING + outcome.id()));
    }

    @Override
    public void answered(Shipment shipment, List<Sent> part) {
        turn.noteAnswers(id, shipment.answersTo(part), shipment.locationsOf(part));
    }

    @Override
    public void overtaking(List<Sent> entries) {
        turn.overtaken().add(Twins.toWatch(entries));
    }

    private Map<String, String> answers() {
        return turn.answersTo(id).orElse(Map.of());
    }
}
