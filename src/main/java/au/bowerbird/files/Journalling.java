package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.intake.Admission;
import au.bowerbird.intake.Frame;
import au.bowerbird.journal.Arrival;
import au.bowerbird.journal.Cause;
import au.bowerbird.journal.Fingerprint;
import au.bowerbird.journal.Heading;
import au.bowerbird.journal.Lane;
import au.bowerbird.journal.Status;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.record.RecordFile;
import au.bowerbird.table.Skip;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Checks one file's records and journals them, in groups small enough that live messages are not kept waiting. */
final class Journalling implements RecordFile.Listener {

    private static final int GROUP_RECORDS = 250;
    private static final int GROUP_BYTES = 2 << 20;

    private final ClaimedFile claimed;
    private final Mapper mapper;
    private final Admission admission;
    private final FileReport report;
    private final Consumer<List<Arrival>> journal;
    private final List<Arrival> group = new ArrayList<>();
    private final Set<String> toldAboutDigits = new HashSet<>();
    private long groupBytes;
    /** The file that is being read, in an archive of several. */
    private String member = "";

    Journalling(
            ClaimedFile claimed,
            Mapper mapper,
            Admission admission,
            FileReport report,
            Consumer<List<Arrival>> journal) {
        this.admission = admission;
        this.claimed = claimed;
        this.mapper = mapper;
        this.report = report;
        this.journal = journal;
    }

    @Override
    public void record(int number, Incoming record) {
        Findings findings = new Findings();
        if (record.format() == Format.HL7) {
            message(number, record, findings);
            return;
        }
        try {
            accepted(
                    number,
                    admission.admit(
                            record, mapper, rowHeading(number), fingerprint(number, record, Status.PENDING), findings),
                    findings);
        } catch (Refusal refusal) {
            refused(number, record, refusal);
        }
    }

    @Override
    public void refused(int number, Incoming record, Refusal refusal) {
        report.refused(number, record, refusal);
        Heading heading = record.format() == Format.ROW
                ? rowHeading(number)
                : Hl7Message.header(record.raw())
                        .map(message -> heading(number, message))
                        .orElse(new Heading(Lane.BULK, claimed.name() + member + ":" + number, "", ""));
        add(unaccepted(number, record, heading, Status.REFUSED, Cause.of(refusal)));
    }

    @Override
    public void warning(int number, Finding finding) {
        report.warning(number, finding);
    }

    @Override
    public void skipped(int number, Skip why) {
        report.skipped(number, why);
    }

    @Override
    public void member(String name) {
        member = "/" + name;
        report.member(name);
    }

    /** The journal gets a record with no bytes, so that the operator sees the file among the refusals. */
    @Override
    public void fileRefused(int number, Refusal refusal) {
        report.rejected(number, refusal);
        Heading heading = new Heading(Lane.BULK, claimed.name() + member, Heading.FILE, "");
        add(unaccepted(
                0,
                new Incoming(Format.ROW, new byte[0], claimed.source()),
                heading,
                Status.REFUSED,
                Cause.of(refusal)));
    }

    void flush() {
        if (!group.isEmpty()) {
            journal.accept(List.copyOf(group));
        }
        group.clear();
        groupBytes = 0;
    }

    private void message(int number, Incoming record, Findings findings) {
        Frame frame = Frame.of(record.raw(), claimed.name() + member + ":" + number);
        admission.transform(frame);
        Arrival arrival = admission.admit(frame, mapper, claimed.source(), Lane.BULK, findings);
        if (arrival.status() == Status.PENDING) {
            noteDigits(frame, arrival.incoming().source(), findings);
            accepted(number, arrival, findings);
        } else {
            frame.refusal().ifPresentOrElse(refusal -> report.refused(number, record, refusal), report::ignored);
            add(arrival.with(fingerprint(number, record, arrival.status())));
        }
    }

    /** Once for each source in the file. A table's own reader says it of a column. */
    private void noteDigits(Frame frame, String source, Findings findings) {
        String sex = frame.message()
                .flatMap(message -> message.first("PID"))
                .map(pid -> pid.raw(8))
                .orElse("");
        if (SexTables.administrative(mapper.mappings().named(source)).assumes(sex) && toldAboutDigits.add(source)) {
            findings.irregular("PID-8", SexTables.ASSUMED + ". " + SexTables.CONFIRM);
        }
    }

    private void accepted(int number, Arrival arrival, Findings findings) {
        report.accepted();
        findings.all().forEach(finding -> report.warning(number, finding));
        add(arrival);
    }

    private Arrival unaccepted(int number, Incoming record, Heading heading, Status status, Cause cause) {
        return new Arrival(record, heading, status, List.of(), cause, fingerprint(number, record, status));
    }

    /** The fingerprint includes the status, since the mappings may change between a crash and the second reading. */
    private Fingerprint fingerprint(int number, Incoming record, Status status) {
        return Fingerprint.of((claimed.token() + member + ":" + number + ":" + status).getBytes(UTF_8), record.raw());
    }

    private Heading rowHeading(int number) {
        return new Heading(Lane.BULK, claimed.name() + member + ":" + number, "row", "");
    }

    private Heading heading(int number, Hl7Message message) {
        return new Heading(Lane.BULK, claimed.name() + member + ":" + number, message.type(), message.controlId());
    }

    private void add(Arrival arrival) {
        group.add(arrival);
        groupBytes += arrival.incoming().raw().length;
        if (group.size() >= GROUP_RECORDS || groupBytes >= GROUP_BYTES) {
            flush();
        }
    }
}
