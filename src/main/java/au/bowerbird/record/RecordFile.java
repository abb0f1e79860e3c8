package au.bowerbird.record;

import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Stream;
import au.bowerbird.source.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file as numbered records. Its content, not its name, says whether it is HL7 or a table. */
public final class RecordFile {
    /** Takes a file's records in order. A number is a message's place in the file, or a row's as a spreadsheet shows it. */
    public interface Listener {
        void record(int number, Incoming record);

        void refused(int number, Refusal refusal);
    }

    private static final int LARGEST_MESSAGE = 32 << 20;

    private RecordFile() {}

    public static void read(Path file, Source source, Listener listener) throws IOException {
        if (Hl7Stream.isHl7(file)) {
            readMessages(file, source, listener);
        } else {
            listener.refused(
                    1,
                    new Refusal(
                            Refusal.Reason.UNREADABLE,
                            "MSH",
                            "this is not HL7: it does not start with an MSH segment"));
        }
    }

    private static void readMessages(Path file, Source source, Listener listener) throws IOException {
        try (Hl7Stream messages = new Hl7Stream(Files.newInputStream(file), LARGEST_MESSAGE)) {
            int number = 0;
            for (byte[] raw; (raw = messages.next()) != null; ) {
                number++;
                if (raw.length > LARGEST_MESSAGE) {
                    listener.refused(
                            number, new Refusal(Refusal.Reason.TOO_LARGE, "MSH", "the message is larger than 32 MB"));
                } else {
                    listener.record(number, new Incoming(Format.HL7, raw, source.name()));
                }
            }
            for (Refusal fault : messages.faults()) {
                listener.refused(Math.max(1, number), fault);
            }
        }
    }
}
