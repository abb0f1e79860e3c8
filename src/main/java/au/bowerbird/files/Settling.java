package au.bowerbird.files;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Pattern;

/** Tells when a file has stopped changing, by our own clock, since a sender's may be wrong. */
final class Settling {
    private static final Pattern TEMPORARY = Pattern.compile(
            "(?is)[.~].*|.*~|.*\\.(tmp|temp|part|partial|filepart|crdownload|download|uploading|writing|inprogress|swp|lock|done|ok|ready|md5|sha256)"
                    + "|te?mp|thumbs\\.db|desktop\\.ini");
    /** An export often makes its file long before it has anything to write. */
    private static final int LONGER_WHEN_EMPTY = 12;

    private record Sighting(long size, long modified, Instant since) {}

    private final Cache<String, Sighting> sightings =
            Caffeine.newBuilder().expireAfterAccess(Duration.ofMinutes(10)).build();

    /** True for a name that is never taken: a temporary file or folder, or a marker beside the real one. */
    static boolean isTemporary(String name, String doneFile) {
        return TEMPORARY.matcher(name).matches() || (!doneFile.isEmpty() && name.endsWith(doneFile));
    }

    static boolean isStable(Instant since, long size, Duration stableFor, Instant now) {
        return !since.plus(stableFor.multipliedBy(size == 0 ? LONGER_WHEN_EMPTY : 1))
                .isAfter(now);
    }

    /** When the file was first seen as it is now. */
    Instant unchangedSince(String path, long size, long modified, Instant now) {
        return sightings
                .asMap()
                .merge(
                        path,
                        new Sighting(size, modified, now),
                        (before, seen) -> before.size == size && before.modified == modified ? before : seen)
                .since();
    }

    void forget(String path) {
        sightings.invalidate(path);
    }
}
