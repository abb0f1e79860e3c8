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
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.Observation;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A text, with corrections of some lines, deletions, addenda and rewrites, ends the same in any order of arrival. */
class TextVersionsTest {
    private static final Mapper MAPPER = new Mapper(Mappings.load(Path.of("mappings"), null));
    private static final String RESULT = "TX|REP^^L";
    private static final String RENDERING = "FT|TXT^^AUSPDI";

    private enum Kind {
        WHOLE("C"),
        LINE("C"),
        DELETION("D"),
        WITHDRAWAL("W"),
        ADDENDUM("B"),
        AMENDMENT("A"),
        HEADED("F"),
        RESTATEMENT("A"),
        PDF_ALONE("C");

        final String status;

        Kind(String status) {
            this.status = status;
        }

        boolean adds() {
            return this == ADDENDUM || this == AMENDMENT || this == HEADED;
        }
    }

    /** @param lines by OBX-1 */
    private record Version(int hour, Kind kind, Map<Integer, String> lines, boolean hasPdf) {
        String pdf() {
            return "%PDF-" + hour;
        }

        Incoming message(String typeAndCode) {
            var segments = new ArrayList<>(List.of(
                    "MSH|^~\\&|LAB|TEST|||20260302||ORU^R01|1|P|2.4",
                    "PID|1||7^^^TEST^MR||Ng^Li||19800101|F",
                    "OBR|1||F1|HIST^^L|||202603010000%s20260301%02d00|||%s"
                            .formatted("|".repeat(15), hour, hour == 1 ? "F" : "C")));
            String status = hour == 1 ? "F" : kind.status;
            lines.forEach(
                    (line, text) -> segments.add("OBX|%d|%s||%s||||||%s".formatted(line, typeAndCode, text, status)));
            if (hasPdf) {
                segments.add("OBX|99|ED|PDF^^AUSPDI||^application^pdf^Base64^%s||||||%s"
                        .formatted(
                                Base64.getEncoder().encodeToString(pdf().getBytes(UTF_8)),
                                kind == Kind.DELETION ? "C" : status));
            }
            return new Incoming(Format.HL7, String.join("\r", segments).getBytes(UTF_8), Mappings.DEFAULT);
        }
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("histories", 300));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aResultAndItsPdfsEndAsTheOrderOfTheirVersionsSays(long seed) {
        var random = new Random(seed);
        var versions = versions(random, RESULT);
        var arrivals = shuffled(versions, random);

        var target = play(arrivals, RESULT);

        assertThat(target.all(Observation.class))
                .as("%s", arrivals)
                .filteredOn(result -> result.getStatus() != Observation.ObservationStatus.ENTEREDINERROR)
                .map(result -> result.getValueStringType().getValue())
                .containsExactlyElementsOf(joined(textOf(versions, RESULT)));
        assertThat(forms(target, "application/pdf")).as("%s", arrivals).isEqualTo(pdfsOf(versions));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void renderingsEndAsTheOrderOfTheirVersionsSays(long seed) {
        var random = new Random(seed);
        var versions = versions(random, RENDERING);
        var arrivals = shuffled(versions, random);

        var target = play(arrivals, RENDERING);

        assertThat(forms(target, "text/plain")).as("%s", arrivals).isEqualTo(joined(textOf(versions, RENDERING)));
        assertThat(forms(target, "application/pdf")).as("%s", arrivals).isEqualTo(pdfsOf(versions));
    }

    private static List<Version> versions(Random random, String typeAndCode) {
        var versions = new ArrayList<Version>();
        for (int hour = 1, last = 2 + random.nextInt(4); hour <= last; hour++) {
            var text = textOf(versions, typeAndCode);
            Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
            if (hour == 1 || (kind == Kind.RESTATEMENT && !text.containsKey(1))) {
                kind = Kind.WHOLE;
            }
            var lines = new TreeMap<Integer, String>();
            switch (kind) {
                case WHOLE -> write(lines, hour, 1, 2 + random.nextInt(3));
                case LINE, DELETION -> write(lines, hour, 2 + random.nextInt(3), 1);
                case ADDENDUM, AMENDMENT, HEADED -> write(lines, hour, 1, 1 + random.nextInt(2));
                case RESTATEMENT -> {
                    text.values().forEach(line -> lines.put(lines.size() + 1, line));
                    write(lines, hour, lines.size() + 1, 1);
                }
                case WITHDRAWAL -> lines.put(1, "\"\"");
                case PDF_ALONE -> {}
            }
            if (kind == Kind.HEADED) {
                lines.put(1, "Addendum " + lines.get(1));
            }
            boolean hasPdf = kind == Kind.PDF_ALONE || (kind != Kind.WITHDRAWAL && random.nextBoolean());
            versions.add(new Version(hour, kind, lines, hasPdf));
        }
        return versions;
    }

    /** Lines that share no word with any other. */
    private static void write(Map<Integer, String> lines, int hour, int first, int count) {
        IntStream.range(first, first + count)
                .forEach(line -> lines.put(line, "a%1$s b%1$s c%1$s d%1$s".formatted(hour + "n" + line)));
    }

    /** With one of them sent twice. */
    private static List<Version> shuffled(List<Version> versions, Random random) {
        var arrivals = new ArrayList<>(versions);
        arrivals.add(versions.get(random.nextInt(versions.size())));
        Collections.shuffle(arrivals, random);
        return arrivals;
    }

    private static MemoryTarget play(List<Version> arrivals, String typeAndCode) {
        var target = new MemoryTarget();
        for (int i = 0; i < arrivals.size(); i++) {
            target.apply(MAPPER.map(arrivals.get(i).message(typeAndCode), new Findings()), i + 1, Checker.NONE);
        }
        return target;
    }

    private static List<String> forms(MemoryTarget target, String type) {
        return target.all(DiagnosticReport.class).stream()
                .flatMap(report -> report.getPresentedForm().stream())
                .filter(form -> form.getContentType().startsWith(type))
                .map(form -> new String(form.getData(), UTF_8))
                .toList();
    }

    private static Map<Integer, String> textOf(List<Version> versions, String typeAndCode) {
        var text = new TreeMap<Integer, String>();
        for (var version : versions) {
            Kind kind = version.kind();
            if (Set.of(Kind.WHOLE, Kind.RESTATEMENT, Kind.WITHDRAWAL).contains(kind)
                    || (kind == Kind.PDF_ALONE && typeAndCode.equals(RENDERING))) {
                text.clear();
            }
            // One that is not marked as an addendum, and has no text to add to, is the text.
            int offset = kind == Kind.ADDENDUM || (kind.adds() && !text.isEmpty()) ? 100 * version.hour() : 0;
            boolean removes = kind == Kind.DELETION || kind == Kind.WITHDRAWAL;
            version.lines()
                    .forEach((line, words) -> text.compute(offset + line, (unused, before) -> removes ? null : words));
        }
        return text;
    }

    private static List<String> joined(Map<Integer, String> text) {
        return text.isEmpty() ? List.of() : List.of(String.join("\n", text.values()));
    }

    private static List<String> pdfsOf(List<Version> versions) {
        var pdfs = new ArrayList<String>();
        for (var version : versions) {
            if (!version.kind().adds()) {
                pdfs.clear();
            }
            if (version.hasPdf()) {
                pdfs.add(version.pdf());
            }
        }
        return pdfs;
    }
}
