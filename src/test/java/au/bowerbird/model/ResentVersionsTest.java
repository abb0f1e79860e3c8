package au.bowerbird.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import au.bowerbird.change.Findings;
import au.bowerbird.merge.Checker;
import au.bowerbird.merge.MemoryTarget;
import au.bowerbird.record.Format;
import au.bowerbird.record.Incoming;
import au.bowerbird.record.Mapper;
import au.bowerbird.source.Mappings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Versions with no OBR-22, the same one, or one on only some end the same way when the sender repeats them under new control ids. */
class ResentVersionsTest {
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null));
    private static final String ONE_TIME = "202603011409";
    private static final List<String> CALLED_OFF = List.of("cancelled", "entered-in-error");
    private static final List<List<String>> PANELS = Stream.of(
                    "K",
                    "K NA",
                    "K NA CL",
                    "TEXT",
                    "TEXT TEXT",
                    "TEXT TEXT TEXT",
                    "K TEXT",
                    "K PDF",
                    "TEXT PDF",
                    "TXT",
                    "K TXT",
                    "PDF")
            .map(panel -> List.of(panel.split(" ")))
            .toList();

    private record Line(int setId, String test, int value, String status) {
        String segment() {
            String words = "a%1$d b%1$d c%1$d d%1$d".formatted(value);
            String result =
                    switch (test) {
                        case "TEXT" -> "TX|22634-0^^LN||" + words + "|";
                        case "TXT" -> "FT|TXT^^AUSPDI||" + words + "|";
                        case "PDF" -> "ED|PDF^^AUSPDI||^application^pdf^Base64^"
                                + Base64.getEncoder().encodeToString(("%PDF-" + value).getBytes(UTF_8)) + "|";
                        default -> "NM|" + test + "^^L||" + value + "|g/L";
                    };
            return "OBX|" + setId + "|" + result + "|||||" + status;
        }
    }

    private record Version(String issued, String status, List<Line> lines) {
        boolean callsOff() {
            return status.equals("X")
                    || lines.stream().anyMatch(line -> line.status().matches("[WD]"));
        }

        Incoming message(int controlId) {
            var segments = new ArrayList<>(List.of(
                    "MSH|^~\\&|LAB|TEST|||20260302||ORU^R01|" + controlId + "|P|2.4",
                    "PID|1||7^^^TEST^MR||Ng^Li||19800101|F",
                    "OBR|1||F1|UEC^^L|||202603010000" + "|".repeat(15) + issued + "|||" + status));
            lines.forEach(line -> segments.add(line.segment()));
            return new Incoming(Format.HL7, String.join("\r", segments).getBytes(UTF_8), Mappings.DEFAULT);
        }
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("histories", 200));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void sendingThemAllAgainChangesNothing(long seed) {
        var versions = versions(new Random(new SplittableRandom(seed).nextLong()));

        var twice = outcome(Stream.concat(versions.stream(), versions.stream()).toList());

        assertThat(twice).as("%s", versions).isNotEmpty().isEqualTo(outcome(versions));
    }

    /** A repeat that starts with a cancellation or a withdrawal cannot be told from a second one. */
    @ParameterizedTest
    @MethodSource("seeds")
    void sendingTheLastFewAgainChangesNothing(long seed) {
        var random = new Random(new SplittableRandom(seed).nextLong());
        var versions = versions(random);
        var again = versions.stream()
                .skip(1 + random.nextInt(versions.size() - 1))
                .dropWhile(Version::callsOff)
                .toList();

        var twice = outcome(Stream.concat(versions.stream(), again.stream()).toList());

        assertThat(twice).as("%s, then %s", versions, again).isNotEmpty().isEqualTo(outcome(versions));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aReportThatIsCalledOffHasNoLiveResultWhateverFollows(long seed) {
        var random = new Random(new SplittableRandom(seed).nextLong());
        var versions = versions(random);
        var arrivals = new ArrayList<>(versions);
        Collections.shuffle(arrivals, random);
        arrivals.add(
                1 + random.nextInt(arrivals.size() - 1),
                new Version(random.nextBoolean() ? "" : ONE_TIME, "X", List.of()));
        arrivals.addAll(versions.subList(random.nextInt(versions.size() + 1), versions.size()));
        var target = new MemoryTarget();
        int calledOff = 0;

        for (int i = 0; i < arrivals.size(); i++) {
            target.apply(MAPPER.map(arrivals.get(i).message(i), new Findings()), i + 1, Checker.NONE);
            if (CALLED_OFF.contains(
                    target.all(DiagnosticReport.class).get(0).getStatus().toCode())) {
                calledOff++;
                assertThat(target.all(Observation.class))
                        .as("%s", arrivals.subList(0, i + 1))
                        .extracting(result -> result.getStatus().toCode())
                        .isSubsetOf(CALLED_OFF);
            }
        }
        assertThat(calledOff).as("%s", arrivals).isPositive();
    }

    /** Each report's status and renderings, and each result's status and value. */
    private static List<String> outcome(List<Version> arrivals) {
        var target = new MemoryTarget();
        for (int i = 0; i < arrivals.size(); i++) {
            target.apply(MAPPER.map(arrivals.get(i).message(i), new Findings()), i + 1, Checker.NONE);
        }
        var reports = target.all(DiagnosticReport.class).stream()
                .map(report ->
                        report.getStatus() + " with " + report.getResult().size() + " results "
                                + report.getPresentedForm().stream()
                                        .map(form -> new String(form.getData(), UTF_8))
                                        .toList());
        var results = target.all(Observation.class).stream()
                .map(result -> result.getCode().getCodingFirstRep().getCode() + " " + result.getStatus() + " "
                        + (result.hasValueQuantity() ? result.getValueQuantity().getValue() : result.getValue()));
        return Stream.concat(reports, results).sorted().toList();
    }

    /** Preliminaries and finals, then corrections, addenda (B), withdrawals, deletions and cancellations. */
    private static List<Version> versions(Random random) {
        var panel = PANELS.get(random.nextInt(PANELS.size()));
        String timing = List.of("none", "one", "some", "most").get(random.nextInt(4));
        int[] values = IntStream.range(0, panel.size()).toArray();
        var versions = new ArrayList<Version>();
        String steps = "PF";
        for (int turn = 1, last = 2 + random.nextInt(4); turn <= last; turn++) {
            String step = String.valueOf(steps.charAt(random.nextInt(steps.length())));
            steps = step.equals("F") ? "CCCCBBBWDXFP" : turn == 1 ? "PFFFFX" : steps;
            boolean isTimed = timing.equals("most") ? !step.matches("[XWD]") : random.nextBoolean();
            String issued =
                    timing.equals("one") ? ONE_TIME : isTimed && !timing.equals("none") ? "20260301140" + turn : "";
            int chosen = random.nextInt(panel.size());
            boolean isWhole = random.nextInt(5) < 3;
            var lines = new ArrayList<Line>();
            if (step.equals("B") && panel.get(chosen).matches("TEXT|TXT|PDF")) {
                lines.add(new Line(random.nextBoolean() ? 1 : panel.size() + turn, panel.get(chosen), 10 * turn, "B"));
                versions.add(new Version(issued, random.nextBoolean() ? "F" : "C", lines));
                continue;
            }
            step = step.replace('B', 'C');
            boolean revises = step.matches("[CWD]");
            for (int i = 0; i < panel.size() && !step.equals("X"); i++) {
                boolean isTouched = i == chosen || random.nextInt(3) == 0;
                if (isTouched && (step.equals("C") || (!revises && random.nextBoolean()))) {
                    values[i] = 10 * turn + i;
                }
                if (isTouched || isWhole || (!revises && panel.get(i).equals("TEXT"))) {
                    lines.add(new Line(i + 1, panel.get(i), values[i], revises && !isTouched ? "F" : step));
                }
            }
            versions.add(new Version(issued, revises ? "C" : step, lines));
        }
        return versions;
    }
}
