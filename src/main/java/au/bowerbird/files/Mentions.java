package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Finding;
import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import au.bowerbird.journal.backup.Restore;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.RecordFile;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Source;
import au.bowerbird.unpacking.FileKind;
import au.bowerbird.unpacking.Unpacked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.apache.commons.lang3.StringUtils;

/**
 * Finds the files in the data folder that mention something, looking inside archives and workbooks.
 *
 * @param known the names of files that count whatever is in them, with their reports
 */
@Internal
public record Mentions(FileFolders folders, Mappings mappings, Predicate<String> isAbout, Set<String> known) {
    private static final int CHUNK = 1 << 20;
    private static final int OVERLAP = 512;

    /**
     * Lists the paths, within the data folder, of the files that name the patient. It includes a file that cannot be
     * read, since that may name them, and any journal that a restore set aside.
     */
    public List<String> files() throws IOException {
        var found = new ArrayList<String>();
        for (var stage : List.of("inbox", "taking", "archive", "rejected")) {
            collect(folders.stage(stage), found);
        }
        FileFolders.list(folders.stage("")).stream()
                .map(file -> file.getFileName().toString())
                .filter(name -> name.contains(Restore.KEPT))
                .forEach(found::add);
        return found;
    }

    private void collect(Path folder, List<String> found) throws IOException {
        for (var path : FileFolders.list(folder)) {
            var within = folders.stage("").relativize(path);
            if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
                collect(path, found);
            } else if (Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)
                    && mentions(path, mappings.named(within.getName(1).toString()))) {
                found.add(within.toString());
            }
        }
    }

    private boolean mentions(Path file, Source source) {
        if (known.stream().anyMatch(file.getFileName().toString()::startsWith)) {
            return true;
        }
        try (var unpacked = Unpacked.open(
                file, Unpacked.systemScratch(), source.fileSettings().sizeLimit())) {
            for (var member : unpacked.members()) {
                boolean isWorkbook = EnumSet.of(FileKind.XLS, FileKind.XLSX).contains(FileKind.of(member.file()));
                if (isAbout.test(file.getFileName() + " " + member.name())
                        || (isWorkbook ? inCells(member.file(), source) : inText(member.file()))) {
                    return true;
                }
            }
            return false;
        } catch (NoSuchFileException purged) {
            return false;
        } catch (IOException | RuntimeException unreadable) {
            return true;
        }
    }

    /** Searches with the zero bytes left out, so that UTF-16 reads as well as any other encoding. */
    private boolean inText(Path file) throws IOException {
        try (var in = Files.newInputStream(file)) {
            var text = "";
            for (var bytes = in.readNBytes(CHUNK); bytes.length > 0; bytes = in.readNBytes(CHUNK)) {
                text = StringUtils.right(text, OVERLAP) + new String(bytes, ISO_8859_1).replace("\0", "");
                if (isAbout.test(text)) {
                    return true;
                }
            }
            return false;
        }
    }

    private boolean inCells(Path workbook, Source source) throws IOException {
        var found = new AtomicBoolean();
        RecordFile.read(workbook, source, new RecordFile.Listener() {
            @Override
            public void record(int number, Incoming record) {
                found.compareAndSet(false, isAbout.test(new String(record.raw(), UTF_8)));
            }

            @Override
            public void refused(int number, Incoming record, Refusal refusal) {
                record(number, record);
            }

            @Override
            public void warning(int number, Finding finding) {}

            @Override
            public void fileRefused(int number, Refusal refusal) {
                found.set(true);
            }
        });
        return found.get();
    }
}
