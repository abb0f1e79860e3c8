package au.bowerbird.ops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.intake.Admission;
import au.bowerbird.intake.Frame;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Entry;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.journal.repair.Amendments;
import au.bowerbird.monitor.Words;
import au.bowerbird.ops.AuditTrail.Action;
import au.bowerbird.record.Decision;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.settings.Setting;
import au.bowerbird.settings.Settings;
import au.bowerbird.table.Row;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Edits a record that was not applied, and submits it again. */
@Internal
@Singleton
public class Corrections {
    private static final int LONGEST_REASON = 1000;

    private final Journal journal;
    private final Browsing browsing;
    private final CurrentMappings mappings;
    private final AuditTrail audit;
    private final long largest;

    Corrections(Journal journal, Browsing browsing, CurrentMappings mappings, AuditTrail audit, Settings settings) {
        this.journal = journal;
        this.browsing = browsing;
        this.mappings = mappings;
        this.audit = audit;
        this.largest = settings.get(Setting.MAX_MESSAGE_SIZE);
    }

    /** The record as it stands, with a segment or a row on each line. */
    public String text(long id) {
        var entry = editable(id);
        audit.note(Action.VIEWED, List.of(id), "to edit it");
        var raw = journal.records().raw(id).orElseThrow();
        return entry.format() == Format.HL7 ? Hl7Message.textOf(raw).replace('\r', '\n') : new String(raw, UTF_8);
    }

    public Repairs.Replayed edit(long id, String text, @Nullable String reason) {
        boolean isMessage = editable(id).format() == Format.HL7;
        return edit(
                id,
                isMessage
                        ? Hl7Message.bytesOf(text.strip().replaceAll("\r?\n", "\r") + "\r")
                        : text.strip().getBytes(UTF_8),
                reason);
    }

    public Repairs.Replayed edit(long id, InputStream body, @Nullable String reason) throws IOException {
        return edit(id, body.readNBytes(Math.toIntExact(largest + 1)), reason);
    }

    static String reasonOf(@Nullable String given) {
        var reason = StringUtils.normalizeSpace(requireNonNullElse(given, "").replaceAll("\\p{Cc}", " "));
        if (reason.length() > LONGEST_REASON) {
            throw RequestFailure.bad("A reason may have up to " + Words.count(LONGEST_REASON, "character") + ".");
        }
        return reason;
    }

    static Repairs.Replayed queued(long id, Set<Long> records) {
        if (records.isEmpty()) {
            throw RequestFailure.conflict("Record " + id + " has changed meanwhile: look at it again.");
        }
        return new Repairs.Replayed(records.size());
    }

    private Repairs.Replayed edit(long id, byte[] edited, @Nullable String reason) {
        var entry = editable(id);
        if (edited.length > largest) {
            throw new RequestFailure(413, "A record may have up to " + Words.count(largest, "byte") + ".");
        }
        var note = reasonOf(reason);
        try {
            var arrival = entry.format() == Format.HL7 ? admitMessage(entry, edited) : admitRow(entry, edited);
            var queued = queued(id, journal.amendments().edit(entry, arrival, audit.user(), note));
            audit.note(Action.EDITED, List.of(id), note);
            return queued;
        } catch (Refusal refusal) {
            throw new RequestFailure(
                    422,
                    "Nothing was changed, since the edited record would be refused. " + refusal.field() + ": "
                            + refusal.getMessage() + ".");
        }
    }

    /** The site's route has already had its say on the text that is edited. */
    private Arrival admitMessage(Entry entry, byte[] edited) {
        var frame = Frame.of(edited, entry.heading().origin());
        var arrival = Admission.PLAIN.admit(
                frame,
                new Mapper(mappings.get()),
                entry.source(),
                entry.heading().lane(),
                new Findings());
        if (arrival.status() != Status.PENDING) {
            throw frame.refusal()
                    .orElseGet(() -> new Refusal(
                            Refusal.Reason.UNSUPPORTED_TYPE, Cause.UNSUPPORTED.field(), Cause.UNSUPPORTED.text()));
        }
        return arrival;
    }

    private Arrival admitRow(Entry entry, byte[] edited) {
        var row = Row.read(edited);
        if (row.cells().size() != row.header().size()) {
            throw new Refusal(
                    Refusal.Reason.UNREADABLE,
                    "row",
                    "it has " + Words.count(row.cells().size(), "cell") + ", and its header has "
                            + row.header().size());
        }
        return Admission.PLAIN.admit(
                new Incoming(Format.ROW, row.bytes(), entry.source()),
                new Mapper(mappings.get()),
                entry.heading(),
                Fingerprint.of(edited),
                new Findings());
    }

    private Entry editable(long id) {
        var entry = browsing.entry(id);
        var reason = entry.cause() == null ? "" : entry.cause().reason();
        if (!Amendments.AMENDABLE.contains(entry.status())) {
            throw RequestFailure.conflict("Record " + id + " is " + Words.of(entry.status())
                    + ": only a held, refused or discarded record can be edited.");
        } else if (entry.format() == Format.DECISION || entry.source().equalsIgnoreCase(Decision.SOURCE)) {
            throw RequestFailure.conflict("A decision cannot be edited: decide again on the patient's page.");
        } else if (entry.heading().type().equals(Heading.FILE)
                || (entry.status() == Status.REFUSED
                        && Stream.of(Refusal.Reason.TOO_LARGE, Refusal.Reason.UNAVAILABLE)
                                .anyMatch(cut -> cut.name().equals(reason)))) {
            throw RequestFailure.conflict(
                    "The journal may not have all of record " + id + ", so it must be sent again.");
        }
        return entry;
    }
}
