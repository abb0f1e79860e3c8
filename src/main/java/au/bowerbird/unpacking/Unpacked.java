package au.bowerbird.unpacking;

import au.bowerbird.change.Internal;
import au.bowerbird.change.Refusal;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A file, or all the files in an archive. It is unpacked whole first, so that a damaged one gives no record. */
@Internal
public final class Unpacked implements Closeable {
    /**
     * A file that is no archive.
     *
     * @param name its path in a ZIP archive, which is never used on disk; otherwise empty
     * @param wrappers the archives around it, the outermost first
     */
    public record Member(String name, Path file, List<FileKind> wrappers) {}

    private static final int DEEPEST = 3;
    private static final int MOST_MEMBERS = 100_000;
    /** What Windows, macOS and Office leave in a folder. */
    private static final Pattern LITTER =
            Pattern.compile("(?is)(.*[/\\\\])?(__MACOSX[/\\\\].*|(\\.|~\\$)[^/\\\\]*|Thumbs\\.db|desktop\\.ini)");

    private static final Pattern NUMBER = Pattern.compile("\\d+");
    /** The oldest file comes first, as in the inbox. Files of one age go by name, with 9 before 10. */
    private static final Comparator<ZipArchiveEntry> ORDER = Comparator.comparingLong(ZipArchiveEntry::getTime)
            .thenComparing(entry ->
                    NUMBER.matcher(entry.getName()).replaceAll(number -> StringUtils.leftPad(number.group(), 20, '0')));

    private final Path scratch;
    private final long limit;
    private final List<Member> members = new ArrayList<>();
    private @Nullable Path folder;
    private long bytes;
    private int files;

    private Unpacked(Path scratch, long limit) {
        this.scratch = scratch;
        this.limit = limit;
    }

    /**
     * Opens a file of any kind.
     *
     * @param scratch where a private folder may be made, until this is closed
     * @param limit on the file's size, and on all that it unpacks to
     */
    public static Unpacked open(Path file, Path scratch, long limit) throws IOException {
        if (Files.size(file) > limit) {
            throw Unread.tooLarge("the file holds", limit);
        }
        Unpacked unpacked = new Unpacked(scratch, limit);
        try {
            unpacked.add(new Member("", file, List.of()));
            if (unpacked.members.isEmpty()) {
                throw Unread.refusal("the ZIP archive holds no file");
            }
            return unpacked;
        } catch (IOException | RuntimeException e) {
            unpacked.close();
            throw e;
        }
    }

    public static Path systemScratch() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    public List<Member> members() {
        return Collections.unmodifiableList(members);
    }

    /** A place for what a member is turned into. */
    public Path newFile() {
        try {
            folder = folder != null ? folder : Files.createTempDirectory(scratch, "bowerbird");
            return folder.resolve(String.valueOf(++files));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        if (folder != null) {
            FileUtils.deleteDirectory(folder.toFile());
        }
    }

    private void add(Member member) throws IOException {
        FileKind kind;
        try {
            kind = FileKind.of(member.file());
        } catch (Refusal unread) {
            kind = FileKind.TEXT; // its reader refuses it, and the other members go on
        }
        if (kind != FileKind.GZIP && kind != FileKind.ZIP) {
            members.add(member);
            return;
        } else if (member.wrappers().size() == DEEPEST) {
            throw Unread.refusal("the archives are nested more than " + DEEPEST + " deep; unpack them first");
        }
        List<FileKind> wrappers = new ArrayList<>(member.wrappers());
        wrappers.add(kind);
        try {
            if (kind == FileKind.GZIP) {
                try (InputStream in = GzipCompressorInputStream.builder()
                        .setPath(member.file())
                        .setDecompressConcatenated(true)
                        .get()) {
                    add(new Member(member.name(), copy(in), wrappers));
                }
            } else {
                addZipped(member, wrappers);
            }
        } catch (IOException e) {
            throw Unread.refusal("this is " + kind.words() + " that is damaged or cut short; send it again");
        }
    }

    private void addZipped(Member archive, List<FileKind> wrappers) throws IOException {
        try (ZipFile zip = ZipFile.builder().setPath(archive.file()).get()) {
            var entries = Collections.list(zip.getEntries());
            entries.removeIf(entry -> entry.isDirectory()
                    || entry.isUnixSymlink()
                    || LITTER.matcher(entry.getName()).matches());
            entries.sort(ORDER);
            for (ZipArchiveEntry entry : entries) {
                if (entry.getGeneralPurposeBit().usesEncryption()) {
                    throw Unread.password(FileKind.ZIP.words());
                } else if (!zip.canReadEntryData(entry) || files >= MOST_MEMBERS) {
                    throw Unread.refusal(
                            "the ZIP archive has a rare compression, or over 100,000 files; unpack it first");
                }
                try (var in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                    Path file = copy(in);
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new IOException("wrong checksum");
                    }
                    String name = archive.name().isEmpty() ? entry.getName() : archive.name() + "/" + entry.getName();
                    add(new Member(name, file, wrappers));
                }
            }
        }
    }

    /** Counts the real bytes, since the sizes that an archive states can be false. A failure of our own disk is unchecked. */
    private Path copy(InputStream in) throws IOException {
        Path file = newFile();
        byte[] buffer = new byte[1 << 16];
        boolean isReading = false;
        try (OutputStream out = Files.newOutputStream(file)) {
            while (true) {
                isReading = true;
                int read = in.read(buffer);
                isReading = false;
                if (read < 0) {
                    return file;
                }
                bytes += read;
                if (bytes > limit) {
                    throw Unread.tooLarge("the archive unpacks to", limit);
                }
                out.write(buffer, 0, read);
            }
        } catch (IOException e) {
            if (isReading) {
                throw e;
            }
            throw new UncheckedIOException(e);
        }
    }
}
