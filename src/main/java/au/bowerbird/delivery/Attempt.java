package au.bowerbird.delivery;

import au.bowerbird.journal.Turn;
import java.util.List;
import java.util.stream.Stream;

/** Notes in the journal how far one attempt has got. */
record Attempt(Turn turn, long id) implements Shipper.Notes {
    @Override
    public void keep(Shipment shipment, List<Sent> part) {
        turn.noteAnswers(id, shipment.answersTo(part), shipment.locationsOf(part));
    }

    @Override
    public void overtaking(Shipment shipment, List<Sent> part) {
        // A Provenance is found by its targets.
        var targets = part.stream().filter(Sent::isProvenance).flatMap(entry -> shipment.targetsOf(entry).stream());
        turn.overtaken()
                .add(Twins.toWatch(
                        Stream.concat(part.stream(), targets).distinct().toList()));
    }
}
