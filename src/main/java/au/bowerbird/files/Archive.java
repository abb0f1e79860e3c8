package au.bowerbird.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Internal;
import au.bowerbird.source.Mappings;
import com.google.common.collect.Iterables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.lang3.Strings;
import org.apache.commons.lang3.math.NumberUtils;

/** The files that have been taken or rejected, with their reports. A rejected one is a problem until someone has seen it. */
@Internal
public record Archive(FileFolders folders) {
    /** It has an empty file at SOURCE/ID for each that nobody has dismissed. */
    private static final String UNSEEN = "unseen";

    private static final List<String> STAGES = List.of("archive", "rejected");

    /**
     * A file, as its report gives it.
     *
     * @param findings the first of them
     * @param downloads the names of its report, and of its files of refused records
     */
    public record Report(
            String id,
            String source,
            String name,
            Instant takenAt,
            String outcome,
            long read,
            long accepted,
            long refused,
            long ignored,
            long warnings,
            long skipped,
            boolean unseen,
            List<FileSummary.Line> findings,
            List<String> downloads) {}

    /** Newest first, with no findings. Those that are unseen are always among them. */
    public List<Report> newest(int limit) throws IOException {
        var found = new ArrayList<Path>();
        for (var stage : STAGES) {
            found.addAll(foldersIn(stage));
        }
        found.sort(Comparator.comparing((Path folder) -> !Files.exists(markOf(folder)))
                .thenComparing(Path::getFileName, Comparator.reverseOrder()));
        var reports = new ArrayList<Report>();
        for (var folder : Iterables.limit(found, limit)) {
            read(folder, 0).ifPresent(reports::add);
        }
        return reports;
    }

    public Optional<Report> find(String source, String id, int mostFindings) throws IOException {
        var folder = folderOf(source, id);
        return folder.isEmpty() ? Optional.empty() : read(folder.get(), mostFindings);
    }

    public Optional<Path> download(String source, String id, String name) throws IOException {
        return find(source, id, 0)
                .filter(report -> report.downloads().contains(name))
                .flatMap(report -> folderOf(source, id))
                .map(folder -> folder.resolve(name));
    }

    /** Whether it has been claimed, and is still to be read. */
    public boolean isWaiting(String source, String id) throws IOException {
        return foldersIn("taking").stream()
                .anyMatch(folder -> sourceOf(folder).equals(source)
                        && folder.getFileName().toString().equals(id));
    }

    /** The source of each rejected file that is unseen, and still there. */
    public List<String> unseen() {
        try {
            return foldersIn(UNSEEN).stream()
                    .filter(mark -> folderOf(sourceOf(mark), mark.getFileName().toString())
                            .isPresent())
                    .map(Archive::sourceOf)
                    .toList();
        } catch (IOException unreadable) {
            return List.of(Mappings.DEFAULT);
        }
    }

    public void dismiss(Predicate<String> source) throws IOException {
        for (var mark : foldersIn(UNSEEN)) {
            if (source.test(sourceOf(mark))) {
                Files.deleteIfExists(mark);
            }
        }
    }

    /** A file that is taken mends a rejected one of the same name. */
    void note(ClaimedFile claimed, boolean rejected) throws IOException {
        var marks = folders.stage(UNSEEN).resolve(claimed.source());
        if (rejected) {
            Files.write(Files.createDirectories(marks).resolve(claimed.id()), new byte[0]);
            return;
        }
        for (var mark : FileFolders.list(marks)) {
            if (folderOf(claimed.source(), mark.getFileName().toString())
                    .map(earlier -> Files.exists(earlier.resolve(claimed.name())))
                    .orElse(true)) {
                Files.deleteIfExists(mark);
            }
        }
    }

    private Optional<Path> folderOf(String source, String id) {
        boolean isPlain = Stream.of(source, id).allMatch(name -> name.matches("[^./\\x00][^/\\x00]*"));
        return STAGES.stream()
                .filter(stage -> isPlain)
                .map(stage -> folders.stage(stage).resolve(source).resolve(id))
                .filter(Files::isDirectory)
                .findFirst();
    }

    private List<Path> foldersIn(String stage) throws IOException {
        var found = new ArrayList<Path>();
        for (var source : FileFolders.list(folders.stage(stage))) {
            FileFolders.list(source).stream()
                    .filter(folder -> FileFolders.timeOf(folder).isPresent())
                    .forEach(found::add);
        }
        return found;
    }

    private Optional<Report> read(Path folder, int mostFindings) throws IOException {
        var names = FileFolders.list(folder).stream()
                .map(file -> file.getFileName().toString())
                .toList();
        var report = names.stream()
                .filter(name -> name.endsWith(FileReport.ENDING))
                .max(Comparator.comparingInt(String::length))
                .orElse(null);
        var takenAt = FileFolders.timeOf(folder).orElse(null);
        if (report == null || takenAt == null) {
            return Optional.empty();
        }
        var heading = new HashMap<String, String>();
        var findings = new ArrayList<FileSummary.Line>();
        try (var lines = CSVParser.parse(folder.resolve(report), UTF_8, CSVFormat.DEFAULT)) {
            for (var line : lines) {
                var cells = line.stream().map(SafeCsv::unguarded).toList();
                if (cells.size() == 2) {
                    heading.put(cells.get(0).replace("\uFEFF", ""), cells.get(1));
                } else if (findings.size() == mostFindings) {
                    break;
                } else if (cells.size() == 4 && NumberUtils.isDigits(cells.get(0))) {
                    findings.add(new FileSummary.Line(
                            NumberUtils.toInt(cells.get(0)), cells.get(1), cells.get(2), cells.get(3)));
                }
            }
        } catch (NoSuchFileException | UncheckedIOException purgedOrEdited) {
            return Optional.empty();
        }
        ToLongFunction<String> count = name -> NumberUtils.toLong(heading.get(name));
        var refusedFiles =
                Pattern.quote(Strings.CS.removeEnd(report, FileReport.ENDING)) + "\\.refused(-\\d+)?\\.(csv|hl7)";
        return Optional.of(new Report(
                folder.getFileName().toString(),
                sourceOf(folder),
                heading.getOrDefault("File", ""),
                takenAt,
                heading.getOrDefault("Outcome", ""),
                count.applyAsLong("Read"),
                count.applyAsLong("Accepted"),
                count.applyAsLong("Refused"),
                count.applyAsLong("Ignored"),
                count.applyAsLong("Warnings"),
                count.applyAsLong("Skipped"),
                Files.exists(markOf(folder)),
                findings,
                Stream.concat(Stream.of(report), names.stream().filter(name -> name.matches(refusedFiles)))
                        .toList()));
    }

    private Path markOf(Path folder) {
        return folders.stage(UNSEEN).resolve(sourceOf(folder)).resolve(folder.getFileName());
    }

    private static String sourceOf(Path folder) {
        return folder.getName(folder.getNameCount() - 2).toString();
    }
}
