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
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hl7.fhir.r4.model.Observation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A text, with corrections of some lines, deletions, addenda and rewrites, ends the same in any order of arrival. */
class TextVersionsTest {
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null));

    /** @param lines each OBX-1 with its OBX-11; a line's text is its hour and number */
    private record Version(int hour, boolean isWhole, Map<Integer, String> lines) {
        String text(int line) {
            return "line " + line + " at " + hour;
        }

        Incoming message() {
            var segments = new ArrayList<>(List.of(
                    "MSH|^~\\&|LAB|TEST|||20260302||ORU^R01|1|P|2.4",
                    "PID|1||7^^^TEST^MR||Ng^Li||19800101|F",
                    "OBR|1||F1|HIST^^L|||202603010000%s20260301%02d00|||%s"
                            .formatted("|".repeat(15), hour, hour == 1 ? "F" : "C")));
            lines.forEach(
                    (line, status) -> segments.add("OBX|%d|TX|REP^^L||%s||||||%s".formatted(line, text(line), status)));
            return new Incoming(Format.HL7, String.join("\r", segments).getBytes(UTF_8), Mappings.DEFAULT);
        }
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("histories", 200));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anyOrderOfArrivalEndsAsTheirOwnOrderWould(long seed) {
        var random = new Random(seed);
        var versions = new ArrayList<>(List.of(whole(1, "F", random)));
        for (int hour = 2, last = 2 + random.nextInt(4); hour <= last; hour++) {
            versions.add(
                    switch (random.nextInt(5)) {
                        case 0 -> whole(hour, "C", random);
                        case 1 -> new Version(hour, false, Map.of(1, "B"));
                        case 2 -> new Version(hour, false, Map.of(2 + random.nextInt(3), "D"));
                        default -> new Version(hour, false, Map.of(2 + random.nextInt(3), "C"));
                    });
        }
        var arrivals = new ArrayList<>(versions);
        arrivals.add(versions.get(random.nextInt(versions.size())));
        Collections.shuffle(arrivals, random);
        var target = new MemoryTarget();

        for (int i = 0; i < arrivals.size(); i++) {
            target.apply(MAPPER.map(arrivals.get(i).message(), new Findings()), i + 1, Checker.NONE);
        }

        assertThat(target.all(Observation.class))
                .as("%s", arrivals)
                .filteredOn(result -> result.getStatus() != Observation.ObservationStatus.ENTEREDINERROR)
                .map(result -> result.getValueStringType().getValue())
                .containsExactly(expected(versions));
    }

    private static Version whole(int hour, String status, Random random) {
        var lines = new TreeMap<Integer, String>();
        IntStream.rangeClosed(1, 2 + random.nextInt(3)).forEach(line -> lines.put(line, status));
        return new Version(hour, true, lines);
    }

    private static String expected(List<Version> versions) {
        var text = new TreeMap<Integer, String>();
        for (var version : versions) {
            if (version.isWhole()) {
                text.clear();
            }
            version.lines()
                    .forEach((line, status) -> text.compute(
                            status.equals("B") ? 100 + version.hour() : line,
                            (unused, before) -> status.equals("D") ? null : version.text(line)));
        }
        return String.join("\n", text.values());
    }
}
