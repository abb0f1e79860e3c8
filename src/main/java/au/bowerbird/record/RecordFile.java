package au.bowerbird.record;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Stream;
import au.bowerbird.source.Source;
import au.bowerbird.table.Row;
import au.bowerbird.table.TableFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A file as numbered records. Its content, not its name, says whether it is HL7 or a table. */
public final class RecordFile {
    /** Takes a file's records in order. A number is a message's place, or a row's as a spreadsheet shows it. */
    public interface Listener {
        void record(int number, Incoming record);

        /** A record that the file shows to be bad. */
        void refused(int number, Incoming record, Refusal refusal);

        /** About the file, such as the columns that are not used. */
        void warning(int number, Finding finding);

        /** The file cannot be understood, or is not whole. No record comes before or after this. */
        void fileRefused(int number, Refusal refusal);
    }

    private static final int LARGEST_MESSAGE = 32 << 20;
    private static final int KEPT_OF_A_LARGER_ONE = 64 << 10;

    private RecordFile() {}

    public static void read(Path file, Source source, Listener listener) throws IOException {
        long limit = source.fileSettings().sizeLimit();
        if (Files.size(file) > limit) {
            listener.fileRefused(1, TableFile.tooLarge("the file holds", limit));
        } else if (!Hl7Stream.isHl7(file)) {
            readRows(file, source, listener);
        } else if (isWhole(file, listener)) {
            readMessages(file, source, listener);
        }
    }

    /** A batch's counts come last, so they are checked in a pass of their own. */
    private static boolean isWhole(Path file, Listener listener) throws IOException {
        try (Hl7Stream messages = new Hl7Stream(Files.newInputStream(file), LARGEST_MESSAGE)) {
            int count = 0;
            while (messages.next() != null) {
                count++;
            }
            if (messages.faults().isEmpty()) {
                return true;
            }
            Refusal fault = messages.faults().get(0);
            listener.fileRefused(
                    Math.max(1, count),
                    new Refusal(fault.reason(), fault.field(), fault.getMessage() + ". No message was read"));
            return false;
        }
    }

    private static void readMessages(Path file, Source source, Listener listener) throws IOException {
        try (Hl7Stream messages = new Hl7Stream(Files.newInputStream(file), LARGEST_MESSAGE)) {
            int number = 0;
            for (byte[] raw; (raw = messages.next()) != null; ) {
                number++;
                if (raw.length > LARGEST_MESSAGE) {
                    listener.refused(
                            number,
                            new Incoming(Format.HL7, Arrays.copyOf(raw, KEPT_OF_A_LARGER_ONE), source.name()),
                            new Refusal(Refusal.Reason.TOO_LARGE, "MSH", "the message is larger than 32 MB"));
                } else {
                    listener.record(number, new Incoming(Format.HL7, raw, source.name()));
                }
            }
        }
    }

    private static void readRows(Path file, Source source, Listener listener) throws IOException {
        TableFile.read(file, source, LocalDate.now(source.zone()), new TableFile.Listener() {
            @Override
            public void row(int number, Row row, @Nullable Refusal fault) {
                Incoming record = new Incoming(Format.ROW, row.bytes(), source.name());
                if (fault == null) {
                    listener.record(number, record);
                } else {
                    listener.refused(number, record, fault);
                }
            }

            @Override
            public void warning(int number, Finding finding) {
                listener.warning(number, finding);
            }

            @Override
            public void fileRefused(int number, Refusal refusal) {
                listener.fileRefused(number, refusal);
            }
        });
    }
}
