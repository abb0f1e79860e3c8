package au.bowerbird.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** {@code convert} through the launcher, while the JVM is still compiling it, with a new patient in every message. */
final class FreshProcess {
    private static final Pattern RECORD_NUMBER = Pattern.compile("\\d+(?=\\^\\^\\^\\w+\\^MR)");
    private static final Pattern IHI = Pattern.compile("800360\\d{10}");
    private static final int SKIPPED = 3000;
    private static final int MESSAGES = 18_000;

    private FreshProcess() {}

    static void compare() throws Exception {
        List<String> models = new ArrayList<>();
        for (Path file : Corpus.files("au-mcdonell-mkhealth", ".*_ADT_A0[138]\\.hl7")) {
            models.add(Files.readString(file).strip().replaceAll("[\r\n]+", "\r"));
        }
        if (models.isEmpty()) {
            System.out.println(Corpus.MISSING);
            return;
        }
        List<String> messages = IntStream.range(0, MESSAGES)
                .mapToObj(n -> ofANewPatient(models.get(n % models.size()), n))
                .toList();
        Path start = Converting.file(messages.stream().limit(SKIPPED));
        Path all = Converting.file(messages.stream());
        double theirs = Converting.baselineRate(start);
        List<Double> rates = new ArrayList<>();
        for (int round = 0; round < Benchmark.quickOr(1, 3); round++) {
            Benchmark.progress("converting 3,000 messages and then 18,000, each in a process of its own");
            double ofStart = seconds(start);
            rates.add((MESSAGES - SKIPPED) / (seconds(all) - ofStart));
        }
        Benchmark.ratio(
                "convert, messages 3,001 to 18,000", Benchmark.median(rates), "LinuxForHealth, warm", theirs, 5);
    }

    private static String ofANewPatient(String message, int n) {
        return IHI.matcher(RECORD_NUMBER.matcher(message).replaceAll("" + (1_000_000 + n)))
                .replaceAll(Traffic.ihi(n));
    }

    private static double seconds(Path file) throws Exception {
        var convert = new ProcessBuilder("./bowerbird", "convert", "--pid8", "sex-at-birth", file.toString())
                .redirectOutput(file.resolveSibling("out").toFile())
                .redirectError(file.resolveSibling("err").toFile());
        return Benchmark.seconds(() -> assertThat(convert.start().waitFor()).isZero());
    }
}
