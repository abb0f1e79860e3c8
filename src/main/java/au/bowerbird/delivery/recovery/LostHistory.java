package au.bowerbird.delivery.recovery;

import au.bowerbird.change.Internal;
import au.bowerbird.delivery.Provenances;
import au.bowerbird.delivery.server.ServerTarget;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Outcome;
import au.bowerbird.journal.Trace;
import au.bowerbird.journal.Turn;
import au.bowerbird.merge.Write;
import au.bowerbird.pipeline.Passage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** After a restore, keeps a record that was pending in the backup from undoing what the lost journal wrote later. */
@Internal
public record LostHistory(ServerTarget server, Turn turn) {
    private static final String REASON = "RESTORED";

    /** The outcomes that hold those of these merged records which would. */
    public List<Outcome> holds(Map<Entry, Passage> records) {
        var restored = turn.restored();
        var held = new ArrayList<Outcome>();
        records.forEach((entry, passage) -> {
            if (restored.contains(entry.id())) {
                laterLostRecord(entry, passage)
                        .ifPresent(later -> held.add(new Outcome(
                                entry.id(),
                                entry.replays(),
                                new Cause(
                                        REASON,
                                        "",
                                        "it was pending in the backup, and the FHIR server has since had record "
                                                + later
                                                + ", which this journal lacks; replaying it may undo that record, so have the sender repeat that too, or discard this"),
                                List.of(),
                                Trace.NONE)));
            }
        });
        return held;
    }

    private Optional<Long> laterLostRecord(Entry entry, Passage passage) {
        var changed = passage.applied().stream()
                .flatMap(applied -> applied.writes().stream())
                .filter(write ->
                        write.before() != null && write.before().getMeta().hasVersionId() && write.isAChange())
                .map(Write::reference)
                .collect(Collectors.toSet());
        return changed.isEmpty()
                ? Optional.empty()
                : server.provenancesOf(changed).stream()
                        .flatMap(provenance -> Provenances.recordOf(provenance).stream())
                        .filter(id -> id > entry.id() && !turn.journalHas(id))
                        .max(Long::compare);
    }
}
