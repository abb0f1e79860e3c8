package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.logging.Loggable;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jboss.logging.Logger;

/** Checks one file's records and journals them, in groups small enough that live messages are not kept waiting. */
final class Journalling implements RecordFile.Listener {
    private static final Logger LOG = Logger.getLogger(Journalling.class);
    private static final int GROUP_RECORDS = 250;
    private static final int GROUP_BYTES = 2 << 20;

    private final Take take;
    private final Mapper mapper;
    private final FileReport report;
    private final Consumer<List<Arrival>> journal;
    private final List<Arrival> group = new ArrayList<>();
    private long groupBytes;

    Journalling(Take take, Mapper mapper, FileReport report, Consumer<List<Arrival>> journal) {
        this.take = take;
        this.mapper = mapper;
        this.report = report;
        this.journal = journal;
    }

    @Override
    public void record(int number, Incoming record) {
        Findings findings = new Findings();
        Arrival arrival;
        try {
            arrival = record.format() == Format.ROW ? row(number, record, findings) : message(number, record, findings);
        } catch (Refusal refusal) {
            refused(number, record, refusal);
            return;
        } catch (RuntimeException | StackOverflowError e) {
            LOG.error("A record of a file could not be checked", Loggable.trace(e));
            refused(
                    number,
                    record,
                    new Refusal(
                            Refusal.Reason.UNREADABLE,
                            "record",
                            "a fault in Bowerbird stopped this record; see its log"));
            return;
        }
        findings.all().forEach(finding -> report.warning(number, finding));
        add(arrival);
    }

    @Override
    public void refused(int number, Incoming record, Refusal refusal) {
        report.refused(number, record, refusal);
        Heading heading = record.format() == Format.ROW
                ? rowHeading(number)
                : Hl7Message.header(record.raw())
                        .map(message -> heading(number, message))
                        .orElse(new Heading(Lane.BULK, take.name() + ":" + number, "", ""));
        add(unaccepted(number, record, heading, Status.REFUSED, Cause.of(refusal)));
    }

    @Override
    public void warning(int number, Finding finding) {
        report.warning(number, finding);
    }

    /** The journal gets a record with no bytes, so that the operator sees the file among the refusals. */
    @Override
    public void fileRefused(int number, Refusal refusal) {
        report.rejected(number, refusal);
        Heading heading = new Heading(Lane.BULK, take.name(), "file", "");
        add(unaccepted(
                0, new Incoming(Format.ROW, new byte[0], take.source()), heading, Status.REFUSED, Cause.of(refusal)));
    }

    void flush() {
        if (!group.isEmpty()) {
            journal.accept(List.copyOf(group));
        }
        group.clear();
        groupBytes = 0;
    }

    private Arrival row(int number, Incoming record, Findings findings) {
        Changes changes = mapper.map(record, findings);
        report.accepted();
        return Arrival.accepted(
                record, rowHeading(number), changes.keys(), fingerprint(number, record, Status.PENDING));
    }

    /** A message has the fingerprint that it would have by MLLP, so a resend by either way is not applied again. */
    private Arrival message(int number, Incoming record, Findings findings) {
        Hl7Message message = Hl7Message.read(record.raw());
        Optional<Changes> changes = mapper.admit(message, take.source(), findings);
        Incoming sent = new Incoming(
                Format.HL7,
                record.raw(),
                mapper.sourceOf(message, take.source()).name());
        if (changes.isEmpty()) {
            report.ignored();
            return unaccepted(number, sent, heading(number, message), Status.IGNORED, Cause.UNSUPPORTED);
        }
        report.accepted();
        return Arrival.accepted(sent, heading(number, message), changes.get().keys(), Fingerprint.of(record.raw()));
    }

    private Arrival unaccepted(int number, Incoming record, Heading heading, Status status, Cause cause) {
        return new Arrival(record, heading, status, List.of(), cause, fingerprint(number, record, status));
    }

    /** With the status, since the mappings may change between a crash and the second reading. */
    private Fingerprint fingerprint(int number, Incoming record, Status status) {
        return Fingerprint.of((take.token() + ":" + number + ":" + status).getBytes(UTF_8), record.raw());
    }

    private Heading rowHeading(int number) {
        return new Heading(Lane.BULK, take.name() + ":" + number, "row", "");
    }

    private Heading heading(int number, Hl7Message message) {
        return new Heading(Lane.BULK, take.name() + ":" + number, message.type(), message.controlId());
    }

    private void add(Arrival arrival) {
        group.add(arrival);
        groupBytes += arrival.incoming().raw().length;
        if (group.size() >= GROUP_RECORDS || groupBytes >= GROUP_BYTES) {
            flush();
        }
    }
}
