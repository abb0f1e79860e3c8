package au.bowerbird.record;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.source.Source;
import au.bowerbird.table.Row;
import au.bowerbird.table.Skip;
import au.bowerbird.table.TableFile;
import au.bowerbird.unpacking.Unpacked;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file as numbered records. Its content, not its name, says whether it is HL7, a table or an archive of them. */
public final class RecordFile {
    /** Takes a file's records in order. A number is a message's place, or a row's as a spreadsheet shows it. */
    public interface Listener {
        void record(int number, Incoming record);

        /** A record that the file shows to be bad. */
        void refused(int number, Incoming record, Refusal refusal);

        /** About the file, such as the columns that are not used. */
        void warning(int number, Finding finding);

        /** The file cannot be understood, or is not whole. None of its records comes before or after this. */
        void fileRefused(int number, Refusal refusal);

        @Internal
        default void skipped(int number, Skip why) {}

        /** What follows is of this file in an archive of several. */
        @Internal
        default void member(String name) {}
    }

    private RecordFile() {}

    public static void read(Path file, Source source, Listener listener) throws IOException {
        read(file, Unpacked.systemScratch(), source, listener);
    }

    /** Opens a file, with a scratch folder for what it unpacks to. */
    @Internal
    public static void read(Path file, Path scratch, Source source, Listener listener) throws IOException {
        Unpacked opened;
        try {
            opened = Unpacked.open(file, scratch, source.fileSettings().sizeLimit());
        } catch (Refusal refusal) {
            listener.fileRefused(1, refusal);
            return;
        }
        try (Unpacked unpacked = opened) {
            for (Unpacked.Member member : unpacked.members()) {
                if (unpacked.members().size() > 1) {
                    listener.member(member.name());
                }
                readMember(member.file(), unpacked, source, listener);
            }
        }
    }

    /** Reads one of the files that an archive unpacked to. */
    @Internal
    public static void readMember(Path file, Unpacked unpacked, Source source, Listener listener) throws IOException {
        Optional<MessageFile> messages;
        try {
            messages = MessageFile.of(file, unpacked, source);
        } catch (Refusal refusal) {
            listener.fileRefused(1, refusal);
            return;
        }
        if (messages.isPresent()) {
            messages.get().read(source, listener);
        } else {
            readRows(file, source, listener);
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
            public void skipped(int number, Skip why) {
                listener.skipped(number, why);
            }

            @Override
            public void fileRefused(int number, Refusal refusal) {
                listener.fileRefused(number, refusal);
            }
        });
    }
}
