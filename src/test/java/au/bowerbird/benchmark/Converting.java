package au.bowerbird.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Changes;
import au.bowerbird.change.Finding;
import au.bowerbird.change.Refusal;
import au.bowerbird.convert.Conversion;
import au.bowerbird.convert.Converted;
import au.bowerbird.harness.Launcher;
import au.bowerbird.merge.Workspace;
import au.bowerbird.source.Mappings;
import au.bowerbird.source.Pid8;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@code convert}'s pipeline, from a file to NDJSON, warm. */
final class Converting {
    private static final Mappings MAPPINGS = Mappings.load(Path.of("mappings"), Pid8.SEX_AT_BIRTH);
    private static final int MESSAGES = 4000;
    private static final int WARM_UP_SECONDS = Benchmark.quickOr(12, 60);

    private Converting() {}

    static void compare() throws Exception {
        Path file = file(new Traffic(1).adt(MESSAGES).stream());
        double theirs = baselineRate(file);
        warmUp(file);
        List<Double> times = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            times.add(Benchmark.seconds(() -> convert(file, json -> {})));
        }
        Benchmark.ratio(
                "convert ADT, validated, warm",
                MESSAGES / Benchmark.median(times),
                "LinuxForHealth, not validated",
                theirs,
                8);
    }

    static double baselineRate(Path file) throws IOException {
        Benchmark.progress("warming up and timing LinuxForHealth");
        String classpath = "target/test-classes:" + Files.readString(Path.of("dev/baseline/target/classpath"));
        Process baseline = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xms768m",
                        "-Xmx768m",
                        "-XX:+UseParallelGC",
                        "-cp",
                        classpath,
                        BaselineConverter.class.getName(),
                        file.toString(),
                        "" + WARM_UP_SECONDS)
                .redirectError(file.resolveSibling("baseline.log").toFile())
                .start();
        return baseline.inputReader(UTF_8)
                .lines()
                .filter(line -> line.startsWith(BaselineConverter.RATE))
                .mapToDouble(line -> Double.parseDouble(line.substring(BaselineConverter.RATE.length())))
                .max()
                .orElseThrow();
    }

    static void atTenTimesTheSize() throws Exception {
        int usual = 20_000;
        Traffic traffic = new Traffic(2);
        IntFunction<Stream<String>> adt =
                count -> IntStream.range(0, count / 1000).boxed().flatMap(unused -> traffic.adt(1000).stream());
        warmUp(file(adt.apply(MESSAGES)));
        Path small = file(adt.apply(usual));
        Path large = file(adt.apply(10 * usual));
        Benchmark.progress("converting 20,000 messages and then 200,000");
        double usualRate = usual / Benchmark.seconds(() -> convert(small, json -> {}));
        Benchmark.ratio(
                "convert 200,000 messages",
                10 * usual / Benchmark.seconds(() -> convert(large, json -> {})),
                "20,000 messages",
                usualRate,
                0.8);
    }

    /** One patient, whose every message is news, and one message of many GSP segments. */
    static void withFourTimesTheHistory() throws Exception {
        String start = "MSH|^~\\&|PAS|TEST|||20260301||ADT^A08|1|P|2.5\rPID|1||1^^^TEST^MR||Quill^";
        IntFunction<Stream<String>> messages = count -> IntStream.range(0, count)
                .mapToObj(n -> start + "Name" + n + "||19800403|F|||" + n + " Ash St^^Ryde\rOBX|1|ST|90778-2^^LN||"
                        + (n % 2 == 0 ? "she/her" : "they/them") + "||||||F");
        IntFunction<Stream<String>> segments = count -> Stream.concat(
                Stream.of(start + "Mara"),
                IntStream.range(0, count)
                        .mapToObj(n -> "GSP|1|S||76691-5^^LN|446141000124107^^SCT|"
                                + LocalDate.ofEpochDay(n).format(DateTimeFormatter.BASIC_ISO_DATE)));
        warmUp(file(messages.apply(1000)));
        compareLengths("messages of one patient", messages, 4000);
        String merge = start.replace("A08", "A40") + "Mara||19800403|F\rMRG|2^^^TEST^MR";
        compareLengths(
                "messages of a merged patient",
                count -> Streams.concat(
                        messages.apply(count / 2)
                                .map(text -> text.replace("||1^^^", "||2^^^").replace("Name", "Old")),
                        Stream.of(start + "Mara||19800403|F", merge),
                        messages.apply(count / 2)),
                4000);
        compareLengths("GSP segments in a message", segments, 1000);
    }

    private static void compareLengths(String what, IntFunction<Stream<String>> lines, int usual) throws Exception {
        Benchmark.progress(what);
        Path small = file(lines.apply(usual));
        Path large = file(lines.apply(4 * usual));
        convert(small, json -> {});
        double usualRate = usual / Benchmark.seconds(() -> convert(small, json -> {}));
        Benchmark.ratio(
                4 * usual + " " + what,
                4 * usual / Benchmark.seconds(() -> convert(large, json -> {})),
                usual + " of them",
                usualRate,
                0.8);
    }

    static Path file(Stream<String> lines) throws IOException {
        Path file = Launcher.newFolder().resolve("traffic");
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(file))) {
            lines.iterator().forEachRemaining(line -> out.append(line).append('\n'));
        }
        return file;
    }

    /** Fails on any refusal or left-out part, since that would be less work. */
    static void convert(Path file, Consumer<String> output) throws IOException {
        try (Conversion conversion = new Conversion(
                MAPPINGS,
                Converted.VALIDATOR::check,
                new Workspace.Options(true),
                Runtime.getRuntime().availableProcessors())) {
            conversion.apply(file, MAPPINGS.named(Mappings.DEFAULT), new Conversion.Listener() {
                @Override
                public void converted(int number, Changes changes, List<Finding> findings) {
                    findings.forEach(finding -> warning(number, finding));
                }

                @Override
                public void warning(int number, Finding finding) {
                    throw new IllegalStateException(number + ": " + finding);
                }

                @Override
                public void refused(int number, Refusal refusal) {
                    throw refusal;
                }
            });
            conversion.resources(output);
        }
    }

    private static void warmUp(Path file) throws Exception {
        Benchmark.progress("warming up convert");
        for (double spent = 0; spent < WARM_UP_SECONDS; ) {
            spent += Benchmark.seconds(() -> convert(file, json -> {}));
        }
    }
}
