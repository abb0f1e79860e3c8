package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Internal;
import au.bowerbird.files.SafeCsv;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.repair.Replays;
import au.bowerbird.monitor.MappingWatch;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Format;
import au.bowerbird.service.Upkeep;
import au.bowerbird.table.Row;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.google.common.collect.Maps;
import com.google.common.primitives.Longs;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.StreamingOutput;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.csv.CSVFormat;

/** Replays or exports whatever a search finds. */
@Internal
@Singleton
public class Bulk {
    /** An export of more is audited as one line, and not as one for each record. */
    private static final int MOST_AUDITED = 1000;

    private static final Duration WAIT_FOR_THE_INDEX = Duration.ofSeconds(20);
    private static final List<String> COLUMNS = List.of(
            "Record",
            "Received",
            "Source",
            "Origin",
            "Type",
            "Control id",
            "Name",
            "Number",
            "Authority",
            "Outcome",
            "Changed",
            "Reason",
            "Field",
            "Cause");

    /**
     * How far a replay has got.
     *
     * @param pending records that have been queued again since it started, and still wait
     */
    public record Progress(@JsonUnwrapped Replays.Progress replay, long pending, boolean finished) {}

    /** Records to download, oldest first. */
    public record Export(String fileName, String type, int records, StreamingOutput content) {}

    private enum Form {
        CSV,
        RAW
    }

    private final Journal journal;
    private final RecordSearch searches;
    private final Summaries summaries;
    private final MappingWatch mappings;
    private final Upkeep upkeep;
    private final AuditTrail audit;

    Bulk(
            Journal journal,
            RecordSearch searches,
            Summaries summaries,
            MappingWatch mappings,
            Upkeep upkeep,
            AuditTrail audit) {
        this.journal = journal;
        this.searches = searches;
        this.summaries = summaries;
        this.mappings = mappings;
        this.upkeep = upkeep;
        this.audit = audit;
    }

    /** How many records a replay of this search would start from. */
    public int replayable(Map<String, List<String>> parameters) {
        return toReplay(searches.read(parameters)).length;
    }

    /** Queues the first few thousand now, and leaves the rest to {@link Upkeep}. */
    public Progress replay(Map<String, List<String>> parameters) {
        var asked = searches.read(parameters);
        var fault = mappings.reload(); // the operator may have saved an edit a moment ago
        if (fault.isPresent()) {
            throw RequestFailure.conflict(
                    "Nothing was replayed, since an edit to the mappings is not in force. " + fault.get());
        }
        var ids = toReplay(asked);
        long id = journal.replays().start(audit.user(), asked.inWords(), ids);
        audit.noteOfPatients(
                Action.REPLAYED,
                asked.patients(),
                Words.count(ids.length, "record") + " as replay " + id + ": " + asked.inWords());
        boolean hasMore = true;
        while (hasMore && journal.replays().find(id).orElseThrow().queued() < Upkeep.MOST_QUEUED) {
            hasMore = journal.replays().advance(id);
        }
        return progress(id);
    }

    public Progress progress(long id) {
        var replay =
                journal.replays().find(id).orElseThrow(() -> RequestFailure.missing("There is no replay " + id + "."));
        long pending = journal.replays().pending(replay);
        return new Progress(replay, pending, !replay.running() && pending == 0);
    }

    public List<Replays.Progress> running() {
        return journal.replays().running();
    }

    public Progress stop(long id) {
        progress(id);
        journal.replays().stop(id);
        audit.note(Action.STOPPED, "replay " + id);
        return progress(id);
    }

    /** Takes the parameter format, beside those of a search. */
    public Export export(Map<String, List<String>> parameters) {
        var form = requireNonNullElse(
                new Query(Maps.filterKeys(parameters, "format"::equals), "format").choice("format", Form.class),
                Form.CSV);
        var asked = searches.read(Maps.filterKeys(parameters, name -> !name.equals("format")));
        var ids = found(asked, EnumSet.allOf(Status.class));
        var detail = Words.count(ids.length, "record") + " as " + Words.of(form);
        audit.noteOfPatients(Action.EXPORTED, asked.patients(), detail + ": " + asked.inWords());
        audit.note(Action.EXPORTED, ids.length > MOST_AUDITED ? List.of() : Longs.asList(ids), "among " + detail);
        return form == Form.CSV
                ? new Export("records.csv", "text/csv;charset=UTF-8", ids.length, out -> writeTable(ids, out))
                : new Export("records.txt", "application/octet-stream", ids.length, out -> writeRaw(ids, out));
    }

    /** Someone gave up a discarded record, so it goes again only if the search is for those. */
    private long[] toReplay(RecordSearch.Asked asked) {
        return found(
                asked,
                asked.criteria().status() == Status.DISCARDED
                        ? Set.of(Status.DISCARDED)
                        : Set.of(Status.DELIVERED, Status.HELD));
    }

    private long[] found(RecordSearch.Asked asked, Set<Status> statuses) {
        long unindexed = asked.needsWords() ? upkeep.catchUp(WAIT_FOR_THE_INDEX) : 0;
        if (unindexed > 0) {
            throw new RequestFailure(
                    503,
                    "The words of " + Words.count(unindexed, "record") + " cannot be searched yet: try again shortly.");
        }
        var ids = searches.ids(asked, statuses);
        return asked.query().text("limit") == null
                ? ids
                : Arrays.copyOfRange(ids, Math.max(0, ids.length - asked.query().limit()), ids.length);
    }

    private void writeTable(long[] ids, OutputStream response) throws IOException {
        var out = new BufferedOutputStream(response);
        out.write(SafeCsv.BYTE_ORDER_MARK);
        out.write(SafeCsv.line(CSVFormat.RFC4180, COLUMNS));
        for (long id : ids) {
            var record = journal.records().find(id).map(summaries::of).orElse(null);
            if (record != null) {
                var patient = requireNonNullElse(record.patient(), new RecordSummary.Whose(null, "", "", ""));
                var cause = requireNonNullElse(record.cause(), new Cause("", "", ""));
                out.write(SafeCsv.line(
                        CSVFormat.RFC4180,
                        List.of(
                                id,
                                record.receivedAt(),
                                record.source(),
                                record.origin(),
                                record.type(),
                                record.controlId(),
                                patient.name(),
                                patient.number(),
                                patient.authority(),
                                record.status(),
                                String.join("; ", record.changed()),
                                cause.reason(),
                                cause.field(),
                                cause.text())));
            }
        }
        out.flush();
    }

    /** Each record's bytes as they came, on lines of their own. A row has its header, unless the last row had the same. */
    private void writeRaw(long[] ids, OutputStream response) throws IOException {
        var out = new BufferedOutputStream(response);
        List<String> header = List.of();
        for (long id : ids) {
            var format = journal.records().find(id).map(Entry::format).orElse(Format.DECISION);
            var raw = journal.records()
                    .original(id)
                    .or(() -> journal.records().raw(id))
                    .orElse(new byte[0]);
            if (format == Format.HL7) {
                out.write(raw);
                out.write(
                        raw.length > 0 && raw[raw.length - 1] == '\r' ? "\n".getBytes(UTF_8) : "\r\n".getBytes(UTF_8));
                header = List.of();
            } else if (format == Format.ROW && raw.length > 0) {
                var row = Row.read(raw);
                out.write(
                        row.header().equals(header)
                                ? (CSVFormat.RFC4180.format(row.cells().toArray()) + "\r\n").getBytes(UTF_8)
                                : raw);
                header = row.header();
            }
        }
        out.flush();
    }
}
