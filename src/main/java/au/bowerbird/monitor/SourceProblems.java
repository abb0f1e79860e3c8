package au.bowerbird.monitor;

import au.bowerbird.files.FileWatch;
import au.bowerbird.journal.Counts;
import au.bowerbird.monitor.Problem.Kind;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.Source;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Sources that have gone quiet or missed a file. Only those with a source file are watched, so their names are ours. */
@Singleton
class SourceProblems {
    private final CurrentMappings mappings;
    private final FileWatch files;
    private final Clock clock;

    /** The silence of a source that has never been heard counts from here. */
    private final Map<String, Instant> watchedSince = new ConcurrentHashMap<>();

    SourceProblems(CurrentMappings mappings, FileWatch files, Clock clock) {
        this.mappings = mappings;
        this.files = files;
        this.clock = clock;
    }

    List<String> watched() {
        return mappings.get().sources().stream()
                .filter(source -> source.silentAfter().isPresent()
                        || source.fileSettings().expectedBy() != null)
                .map(Source::name)
                .toList();
    }

    List<Problem> find(List<Counts.OfSource> heard) {
        var lastHeard = heard.stream().collect(Collectors.toMap(Counts.OfSource::source, Counts.OfSource::lastHeard));
        var now = clock.instant();
        var problems = new ArrayList<Problem>();
        for (var source : mappings.get().sources()) {
            var name = source.name();
            source.silentAfter().ifPresent(limit -> {
                var since = lastHeard.getOrDefault(name, watchedSince.computeIfAbsent(name, unused -> now));
                var silence = Duration.between(since, now);
                if (silence.compareTo(limit) > 0) {
                    problems.add(new Problem(
                            Kind.SOURCE_SILENT, name, name + " has sent nothing for " + Words.span(silence)));
                }
            });
        }
        for (var file : files.expected()) {
            if (file.late()) {
                var overdue = Words.span(Duration.between(file.due(), now));
                problems.add(new Problem(
                        Kind.FILE_LATE,
                        file.source(),
                        "A file from " + file.source() + " was due " + overdue + " ago"));
            }
        }
        return problems;
    }
}
