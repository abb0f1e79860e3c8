package au.bowerbird.journal.append;

import au.bowerbird.change.Internal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Cause;
import au.bowerbird.record.Format;
import au.bowerbird.record.Fragments;
import au.bowerbird.record.Incoming;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/** The journalled messages that a record may continue. One that an operator has stopped is not among them. */
@Internal
public record EarlierFragments(Handle handle, long record, String source) {
    /** Gives the messages with their ids, the latest first. */
    public List<Map.Entry<Long, byte[]>> messages() {
        return handle.select(
                        """
                        SELECT id, raw FROM record JOIN record_body ON record_id = id
                        WHERE id < ? AND id > ? AND source || '' = ? AND format = 'HL7' AND status NOT IN ('REFUSED', 'IGNORED', 'DISCARDED')
                        AND COALESCE(reason, '') <> ?
                        ORDER BY id DESC LIMIT ?
                        """,
                        record,
                        record - 500L * Fragments.REACH,
                        source,
                        Cause.BY_OPERATOR,
                        Fragments.REACH)
                .map((row, context) -> Map.entry(row.getLong(1), row.getBytes(2)))
                .withStream(all -> all.filter(message -> Fragments.mayBeOne(message.getValue()))
                        .toList());
    }

    /** A continuation with no PID takes the keys of the message that it continues, so that nothing of its patient overtakes it. */
    void inheritKeys(Incoming incoming) {
        if (incoming.format() == Format.HL7 && Fragments.mayBeOne(incoming.raw())) {
            var rest = Hl7Message.read(incoming.raw());
            messages().stream()
                    .filter(earlier -> rest.continues(Hl7Message.read(earlier.getValue())))
                    .findFirst()
                    .ifPresent(earlier -> handle.execute(
                            "INSERT INTO record_key (record_id, value, system) SELECT ?, value, system FROM record_key WHERE record_id = ?",
                            record,
                            earlier.getKey()));
        }
    }
}
