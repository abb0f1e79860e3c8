package au.bowerbird.record;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Hl7Stream;
import au.bowerbird.hl7.XmlMessages;
import au.bowerbird.source.Source;
import au.bowerbird.table.TableFile;
import au.bowerbird.unpacking.FileKind;
import au.bowerbird.unpacking.Unpacked;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** A file of HL7 messages, in their usual form. */
@Internal
public record MessageFile(Path file) {

    /**
     * Gives nothing for a file that may be a table. A table of patients stays a table, even if a cell holds a message.
     */
    public static Optional<MessageFile> of(Path file, Unpacked unpacked, Source source) throws IOException {
        FileKind kind = FileKind.of(file);
        if (kind == FileKind.V2_XML) {
            Path usual = unpacked.newFile();
            try (InputStream in = Files.newInputStream(file);
                    Writer out = Files.newBufferedWriter(usual)) {
                XmlMessages.rewrite(in, out);
            } catch (IOException ofOurDisk) {
                throw new UncheckedIOException(ofOurDisk);
            }
            return Optional.of(new MessageFile(usual));
        }
        boolean isHl7 = kind == FileKind.TEXT
                && (Hl7Stream.isHl7(file) || (Hl7Stream.holdsHl7(file) && !TableFile.listsPatients(file, source)));
        return isHl7 ? Optional.of(new MessageFile(file)) : Optional.empty();
    }

    void read(Source source, RecordFile.Listener listener) throws IOException {
        if (!isWhole(listener)) {
            return;
        }
        try (Hl7Stream messages = open()) {
            int number = 0;
            for (byte[] raw; (raw = messages.next()) != null; ) {
                number++;
                if (raw.length > Hl7Message.MAX_MEGABYTES << 20) {
                    listener.refused(
                            number,
                            new Incoming(
                                    Format.HL7,
                                    Arrays.copyOf(raw, Hl7Message.BYTES_KEPT_OF_A_LARGER_ONE),
                                    source.name()),
                            new Refusal(
                                    Refusal.Reason.TOO_LARGE,
                                    "MSH",
                                    "the message is larger than " + Hl7Message.MAX_MEGABYTES + " MB"));
                } else {
                    listener.record(number, new Incoming(Format.HL7, raw, source.name()));
                }
            }
        }
    }

    /** A batch's counts come last, so they are checked in a pass of their own. */
    private boolean isWhole(RecordFile.Listener listener) throws IOException {
        try (Hl7Stream messages = open()) {
            int count = 0;
            while (messages.next() != null) {
                count++;
            }
            if (!messages.faults().isEmpty()) {
                Refusal fault = messages.faults().get(0);
                listener.fileRefused(
                        Math.max(1, count),
                        new Refusal(fault.reason(), fault.field(), fault.getMessage() + ". No message was read"));
                return false;
            }
            Findings findings = new Findings();
            if (messages.linesSkipped() > 0) {
                findings.leftOut(
                        TableFile.FILE,
                        "lines that are no part of a message, such as a log's: " + messages.linesSkipped());
            }
            if (messages.acksSkipped() > 0) {
                findings.leftOut(TableFile.FILE, "acknowledgements in the log: " + messages.acksSkipped());
            }
            findings.all().forEach(finding -> listener.warning(1, finding));
            return true;
        }
    }

    private Hl7Stream open() throws IOException {
        return new Hl7Stream(Files.newInputStream(file));
    }
}
