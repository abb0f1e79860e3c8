package au.bowerbird.benchmark;

import com.google.common.base.Throwables;
import java.util.List;
import java.util.Locale;

/** One part of dev/benchmark. Times vary between machines and runs; the ratios within a run are the result. */
public final class Benchmark {
    /** The quick form warms up less and measures less, so its figures are lower and vary more. */
    static final boolean IS_QUICK = Boolean.getBoolean("benchmark.quick");

    private static final long START = System.nanoTime();

    interface Work {
        void run() throws Exception;
    }

    private Benchmark() {}

    public static void main(String[] args) throws Exception {
        // A part leaves servers' threads behind, which would keep a failed run from ending.
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            System.err.print(Throwables.getStackTraceAsString(failure));
            System.exit(1);
        });
        System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
        System.setProperty("slf4j.internal.verbosity", "ERROR");
        System.setProperty("java.util.logging.manager", "org.jboss.logmanager.LogManager");
        switch (args[0]) {
            case "validation" -> Validating.compare();
            case "convert" -> Converting.compare();
            case "fresh" -> FreshProcess.compare();
            case "scale" -> Converting.atTenTimesTheSize();
            case "history" -> Converting.withFourTimesTheHistory();
            case "acks" -> Acknowledging.compare();
            case "growth" -> Acknowledging.atTenTimesTheSize();
            case "delivery" -> Delivering.compare();
            case "workers" -> SlowServer.compare();
            case "workers-on-top" -> SlowServer.withTheDelayOnTop();
            case "faults" -> BadRecords.measure();
            case "files" -> TakingFiles.atTenTimesTheSize();
            case "search" -> Searching.atAHundredTimesTheSize();
            case "start" -> Starting.measure();
            default -> throw new IllegalArgumentException("there is no part named " + args[0]);
        }
        System.exit(0);
    }

    static int quickOr(int quick, int full) {
        return IS_QUICK ? quick : full;
    }

    /** Says on stderr what is about to be done. */
    static void progress(String step) {
        System.err.printf(Locale.ROOT, "  [%3.0f s] %s%n", (System.nanoTime() - START) / 1e9, step);
    }

    static double seconds(Work work) throws Exception {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }

    static void ratio(String what, double ours, String baseline, double theirs, double target) {
        System.out.printf(
                Locale.ROOT,
                "%-38s %,7.0f/s  %-30s %,7.0f/s  %6.2f times (target %s: %s)%n",
                what,
                ours,
                baseline,
                theirs,
                ours / theirs,
                target,
                ours / theirs >= target ? "met" : "MISSED");
    }

    static void time(String what, double seconds, double aim) {
        System.out.printf(Locale.ROOT, "%-60s %6.2f s (aim %s s)%n", what, seconds, aim);
    }
}
