package au.bowerbird.monitor;

import au.bowerbird.files.FileWatch;
import au.bowerbird.journal.Counts;
import au.bowerbird.journal.Journal;
import au.bowerbird.journal.Status;
import au.bowerbird.logging.Loggable;
import au.bowerbird.monitor.Problem.Kind;
import au.bowerbird.service.CurrentMappings;
import au.bowerbird.source.Source;
import com.google.common.collect.Comparators;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Sources that have gone quiet, missed a file, or are being refused. */
@Singleton
class SourceProblems {
    private static final Duration REFUSALS_COUNT_FOR = Duration.ofDays(1);

    private final Counts counts;
    private final CurrentMappings mappings;
    private final FileWatch files;
    private final Clock clock;

    /** The silence of a source that has never been heard counts from here. */
    private final Map<String, Instant> watchedSince = new ConcurrentHashMap<>();

    SourceProblems(Journal journal, CurrentMappings mappings, FileWatch files, Clock clock) {
        this.counts = journal.counts();
        this.mappings = mappings;
        this.files = files;
        this.clock = clock;
    }

    /** Each under the name that it has now, with what it sent before it had a file. */
    List<Counts.OfSource> heard() {
        var heard = new TreeMap<String, Counts.OfSource>();
        for (var source : counts.bySource()) {
            var name = mappings.get().current(source.source()).name();
            heard.merge(name, new Counts.OfSource(name, source.records(), source.lastHeard()), (one, other) -> {
                other.records().forEach((status, records) -> one.records().merge(status, records, Long::sum));
                return new Counts.OfSource(name, one.records(), Comparators.max(one.lastHeard(), other.lastHeard()));
            });
        }
        return List.copyOf(heard.values());
    }

    void dismissRefusals(String subject) {
        var heard = heard();
        refusing().stream()
                .filter(source -> subjectOf(source, heard).equals(subject))
                .forEach(counts::forgive);
    }

    private List<String> refusing() {
        return counts.refusing(clock.instant().minus(REFUSALS_COUNT_FOR));
    }

    /** The header of a refused message could hold anything, so a sender is named only if it has a file or an accepted record. */
    private String subjectOf(String journalled, List<Counts.OfSource> heard) {
        var name = mappings.get().current(journalled).name();
        boolean isKnown = mappings.get().hasFileFor(name)
                || heard.stream()
                        .filter(source -> source.source().equals(name))
                        .flatMap(source -> source.records().entrySet().stream())
                        .anyMatch(count -> count.getKey() != Status.REFUSED && count.getValue() > 0);
        return isKnown ? Loggable.name(name) : SourceLabels.OTHER;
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
        refusing().stream()
                .map(source -> subjectOf(source, heard))
                .distinct()
                .limit(SourceLabels.MOST_WITHOUT_A_FILE)
                .forEach(subject -> problems.add(new Problem(
                        Kind.RECORDS_REFUSED,
                        subject,
                        subject.equals(SourceLabels.OTHER)
                                ? "Every record from a new sender has been refused"
                                : "Records from " + subject + " are being refused")));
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
