package au.bowerbird.cli;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Conversion;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.record.SkippedRows;
import au.bowerbird.source.Mappings;
import au.bowerbird.table.Skip;
import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import java.io.PrintStream;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** What {@code convert} says on stderr: a line for each finding, progress on a terminal, and a summary. */
final class ConvertReport {
    /** The launcher sets this when stderr is a terminal. */
    private static final boolean ON_TERMINAL = Boolean.getBoolean("bowerbird-terminal");

    private static final long PROGRESS_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int SOURCES_NAMED = 5;
    private static final int FIELDS_NAMED = 30;

    private final PrintStream err;
    private final Mappings mappings;
    private final Set<String> onDefaultMeaning = new LinkedHashSet<>();
    private final Set<String> onAssumedDigits = new LinkedHashSet<>();
    private final Map<String, SkippedRows> skipped = new LinkedHashMap<>();
    /** How many records had data in each segment or field that was not mapped, by source. */
    private final Map<String, Multiset<String>> unmapped = new LinkedHashMap<>();

    private long converted;
    private long refused;
    private long warnings;
    private long resources;
    private long lastProgress = System.nanoTime();
    private boolean progressShown;

    ConvertReport(PrintStream err, Mappings mappings) {
        this.err = err;
        this.mappings = mappings;
    }

    Conversion.Listener of(String file) {
        return new Conversion.Listener() {
            @Override
            public Conversion.Listener member(String name) {
                return of(file + "/" + name);
            }

            @Override
            public void skipped(int number, Skip why) {
                skipped.computeIfAbsent(file, unused -> new SkippedRows()).add(number, why);
            }

            @Override
            public void converted(int number, Changes changes, List<Finding> findings) {
                converted++;
                findings.forEach(finding -> warning(number, finding));
                if (!changes.unmapped().isEmpty()
                        && (unmapped.size() <= SOURCES_NAMED
                                || unmapped.containsKey(changes.origin().source()))) {
                    unmapped.computeIfAbsent(changes.origin().source(), unused -> LinkedHashMultiset.create())
                            .addAll(changes.unmapped());
                }
                noteMeaning(changes);
                showProgress(file);
            }

            @Override
            public void warning(int number, Finding finding) {
                warnings++;
                line(file, number, "warning", finding.field(), finding.cause());
            }

            @Override
            public void refused(int number, Refusal refusal) {
                refused++;
                line(file, number, "refused", refusal.field(), refusal.getMessage());
            }
        };
    }

    void countResource() {
        resources++;
    }

    boolean anyRefused() {
        return refused > 0;
    }

    void clearProgress() {
        if (progressShown) {
            err.print("\r\u001B[K");
            progressShown = false;
        }
    }

    void summarise() {
        skipped.forEach(
                (file, rows) -> err.println(oneLine("Note: skipped rows of " + file + " are " + rows.words() + ".")));
        if (!onDefaultMeaning.isEmpty()) {
            err.println(
                    "Note: PID-8 or the sex column of " + named(onDefaultMeaning)
                            + " was read as recorded sex, not sex at birth. To change that, use --pid8 or put pid8 in the source's file.");
        }
        if (!onAssumedDigits.isEmpty()) {
            err.println("Note: in the messages of " + named(onAssumedDigits) + ", " + SexTables.ASSUMED + ". "
                    + SexTables.CONFIRM);
        }
        if (!unmapped.isEmpty()) {
            err.println(oneLine("Note: not mapped, with the number of messages: "
                    + unmapped.entrySet().stream()
                            .limit(SOURCES_NAMED)
                            .map(source -> counted(source.getValue()) + " from " + Findings.quote(source.getKey()))
                            .collect(Collectors.joining("; "))
                    + (unmapped.size() > SOURCES_NAMED ? "; and more from other sources." : ".")));
        }
        err.printf(
                Locale.ROOT,
                "%s converted, %d refused, %s; %s.%n",
                count(converted, "record"),
                refused,
                count(warnings, "warning"),
                count(resources, "resource"));
    }

    /** Whole segments come first, since they are the larger loss. */
    private static String counted(Multiset<String> fields) {
        int more = fields.elementSet().size() - FIELDS_NAMED;
        return Multisets.copyHighestCountFirst(fields).entrySet().stream()
                .sorted(Comparator.comparing(field -> StringUtils.contains(field.getElement(), '-')))
                .limit(FIELDS_NAMED)
                .map(field -> field.getElement() + " (" + field.getCount() + ")")
                .collect(Collectors.joining(", ", "", more > 0 ? " and " + more + " more" : ""));
    }

    private static String named(Set<String> sources) {
        return sources.stream().limit(SOURCES_NAMED).map(Findings::quote).collect(Collectors.joining(", "))
                + (sources.size() > SOURCES_NAMED ? " and others" : "");
    }

    private void noteMeaning(Changes changes) {
        String source = changes.origin().source();
        if (!changes.origin().fromTable()
                && onAssumedDigits.size() <= SOURCES_NAMED
                && SexTables.assumesDigits(changes, mappings.named(source))) {
            onAssumedDigits.add(source);
        }
        boolean sendsSex = changes.patients().stream()
                .anyMatch(patient -> patient.person().administrativeSex().speaks());
        if (sendsSex
                && onDefaultMeaning.size() <= SOURCES_NAMED
                && !mappings.named(source).pid8Declared()) {
            onDefaultMeaning.add(source);
        }
    }

    private void line(String file, int number, String level, String field, String cause) {
        clearProgress();
        err.println(oneLine(file + ":" + number + ": " + level + ": " + field + ": " + cause));
    }

    private static String oneLine(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
    }

    private void showProgress(String file) {
        if (ON_TERMINAL && System.nanoTime() - lastProgress > PROGRESS_NANOS) {
            err.printf(
                    Locale.ROOT,
                    "\r\u001B[K%s: %,d records so far",
                    oneLine(file.substring(file.lastIndexOf('/') + 1)),
                    converted + refused);
            lastProgress = System.nanoTime();
            progressShown = true;
        }
    }

    private static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }
}
