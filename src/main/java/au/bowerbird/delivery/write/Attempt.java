package au.bowerbird.delivery.write;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.recovery.DoubledWrites;
import au.bowerbird.journal.Turn;
import java.util.List;

/** Notes in the journal how far one attempt has got. */
@Internal
public record Attempt(Turn turn, long id) implements Shipper.Notes {
    @Override
    public void keep(Shipment shipment, List<PlannedEntry> part) {
        turn.noteAnswers(id, shipment.answersTo(part), shipment.locationsOf(part));
    }

    @Override
    public void overtaking(Shipment shipment, List<PlannedEntry> part) {
        DoubledWrites.watch(turn, shipment, part);
    }
}
