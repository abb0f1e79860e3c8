package au.bowerbird.delivery;

import au.bowerbird.journal.Turn;
import java.util.List;

/** Notes in the journal how far one attempt has got. */
record Attempt(Turn turn, long id) implements Shipper.Notes {
    @Override
    public void keep(Shipment shipment, List<Sent> part) {
        turn.noteAnswers(id, shipment.answersTo(part), shipment.locationsOf(part));
    }

    @Override
    public void overtaking(Shipment shipment, List<Sent> part) {
        Twins.watch(turn, shipment, part);
    }
}
