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
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Reference;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A report's versions, each with its OBR-22, in any order of arrival and with resends, end as the newest says. */
class ReportVersionsTest {
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null));
    private static final List<String> TESTS = List.of("K", "NA", "CL", "GLU");
    private static final Map<String, String> STATUSES =
            Map.of("P", "preliminary", "F", "final", "C", "corrected", "X", "cancelled");

    /** @param results each test's OBX-11; its value is the version's hour */
    private record Version(int hour, String status, Map<String, String> results) {
        Incoming message() {
            var segments = new ArrayList<>(List.of(
                    "MSH|^~\\&|LAB|TEST|||20260302||ORU^R01|1|P|2.4",
                    "PID|1||7^^^TEST^MR||Ng^Li||19800101|F",
                    "OBR|1|P1|%s|UEC^^L|||202603010000%s20260301%02d00|||%s"
                            .formatted(hour == 1 && status.equals("P") ? "" : "F1", "|".repeat(15), hour, status)));
            results.forEach((test, result) -> segments.add(
                    "OBX|%d|NM|%s^^L||%d|mmol/L|||||%s".formatted(segments.size() - 2, test, hour, result)));
            return new Incoming(Format.HL7, String.join("\r", segments).getBytes(UTF_8), Mappings.DEFAULT);
        }
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("histories", 200));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anyOrderOfArrivalEndsAsTheNewestSays(long seed) {
        var random = new Random(seed);
        var versions = versions(random);
        var arrivals = new ArrayList<>(versions);
        arrivals.add(versions.get(random.nextInt(versions.size())));
        Collections.shuffle(arrivals, random);
        var target = new MemoryTarget();

        for (int i = 0; i < arrivals.size(); i++) {
            target.apply(MAPPER.map(arrivals.get(i).message(), new Findings()), i + 1, Checker.NONE);
        }

        var live = target.all(Observation.class).stream()
                .filter(result -> !result.getStatus().toCode().matches("cancelled|entered-in-error"))
                .toList();
        assertThat(live)
                .as("%s", arrivals)
                .map(result -> result.getCode().getCodingFirstRep().getCode() + " "
                        + result.getValueQuantity().getValue() + " "
                        + result.getStatus().toCode())
                .containsExactlyInAnyOrderElementsOf(expected(versions));
        assertThat(target.all(DiagnosticReport.class))
                .as("%s", arrivals)
                .singleElement()
                .satisfies(report -> {
                    assertThat(report.getStatus().toCode())
                            .isEqualTo(STATUSES.get(
                                    versions.get(versions.size() - 1).status()));
                    assertThat(report.getResult().stream().map(Reference::getReference))
                            .containsAll(live.stream()
                                    .map(result -> "Observation/" + result.getIdPart())
                                    .toList());
                });
        int replayed = random.nextInt(arrivals.size());
        assertThat(target.apply(
                                MAPPER.map(arrivals.get(replayed).message(), new Findings()),
                                replayed + 1,
                                Checker.NONE)
                        .writes())
                .as("replay of %d in %s", replayed, arrivals)
                .isEmpty();
    }

    /** Preliminaries that grow, then perhaps a final, corrections and withdrawals of some results, and a cancellation. */
    private static List<Version> versions(Random random) {
        var versions = new ArrayList<Version>();
        var begun = new TreeMap<String, String>();
        for (int count = random.nextInt(3); count > 0; count--) {
            begun.put(TESTS.get(random.nextInt(TESTS.size())), "P");
            versions.add(new Version(versions.size() + 1, "P", new TreeMap<>(begun)));
        }
        if (versions.size() < 2 || random.nextInt(5) > 0) {
            versions.add(new Version(versions.size() + 1, "F", some(random, "F")));
            for (int count = random.nextInt(4); count > 0; count--) {
                versions.add(new Version(versions.size() + 1, "C", some(random, "CCW")));
            }
        }
        if (random.nextInt(8) == 0) {
            versions.add(new Version(versions.size() + 1, "X", Map.of()));
        }
        return versions;
    }

    private static Map<String, String> some(Random random, String statuses) {
        return TESTS.stream()
                .filter(test -> random.nextInt(5) < 3)
                .collect(Collectors.toMap(
                        test -> test, test -> String.valueOf(statuses.charAt(random.nextInt(statuses.length())))));
    }

    /** What a reader of the versions, in their own order, would hold at the end. */
    private static Collection<String> expected(List<Version> versions) {
        var results = new TreeMap<String, String>();
        for (var version : versions) {
            results.values()
                    .removeIf(result -> version.status().equals("X")
                            || (!version.status().equals("P") && result.endsWith("preliminary")));
            version.results()
                    .forEach((test, status) -> results.compute(
                            test,
                            (unused, before) -> status.equals("W")
                                    ? null
                                    : test + " " + version.hour() + " " + STATUSES.get(status)));
        }
        return results.values();
    }
}
