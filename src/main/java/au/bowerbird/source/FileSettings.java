package au.bowerbird.source;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When and how a source's files are taken. docs/files.md describes each setting.
 *
 * @param schedule absent when files are taken as they come
 * @param stableFor how long a file must stay unchanged before it is taken
 * @param doneFile the ending of the file that says that another is complete, or empty
 * @param sizeLimit in bytes
 * @param expectedBy the times by which a file should have come
 */
public record FileSettings(
        @Nullable Schedule schedule,
        Duration stableFor,
        String doneFile,
        long sizeLimit,
        @Nullable Schedule expectedBy,
        @Nullable SftpFolder sftp) {

    private static final long DEFAULT_SIZE_LIMIT = 1L << 30;
    private static final Duration DEFAULT_STABLE_FOR = Duration.ofSeconds(5);

    static FileSettings read(YamlNode files) {
        files.allowing("schedule", "stable-for", "done-file", "size-limit", "expected-by", "sftp");
        YamlNode done = files.get("done-file");
        return new FileSettings(
                Schedule.read(files.get("schedule")),
                files.get("stable-for").isPresent() ? duration(files.get("stable-for")) : DEFAULT_STABLE_FOR,
                done.isPresent() ? done.matching("\\.\\w+", "an ending like .done") : "",
                files.get("size-limit").isPresent() ? size(files.get("size-limit")) : DEFAULT_SIZE_LIMIT,
                Schedule.read(files.get("expected-by")),
                files.get("sftp").isPresent() ? SftpFolder.read(files.get("sftp")) : null);
    }

    static Duration duration(YamlNode node) {
        return Duration.parse("PT"
                + node.matching("[1-9]\\d{0,5} ?[smh]", "a time like 30s, 5m or 1h")
                        .replace(" ", ""));
    }

    private static long size(YamlNode node) {
        String size = node.matching("[1-9]\\d{0,5} ?[KMG]B", "a size like 500MB or 2GB");
        return Long.parseLong(size.replaceAll("\\D", "")) << (size.endsWith("KB") ? 10 : size.endsWith("MB") ? 20 : 30);
    }
}
