package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Care;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.ResultFacts;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import au.bowerbird.hl7.mapping.PatientSegments.Owner;
import au.bowerbird.meaning.VitalProfiles;
import au.bowerbird.meaning.VitalSign;
import au.bowerbird.meaning.VitalUnits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.commons.lang3.math.NumberUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationStatus;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/** An order's OBX segments to result Observations, and to the report's presented forms. */
record ResultMapping(MessageContext reading) {
    /** The laboratory's sections in HL7 table 0074. */
    private static final Set<String> DISCIPLINES = Set.of(
            "BG", "BLB", "CG", "CH", "CP", "GE", "HM", "IMM", "LAB", "MB", "MCB", "MYC", "OSL", "PAR", "PAT", "SP",
            "SR", "TX", "URN", "VR");

    /** When the lines of a text differ in status, the whole text takes whichever of them comes first in this list. */
    private static final List<String> TEXT_STATUSES = List.of("C", "B", "A", "P", "R", "S");

    private static final Set<String> PROSE = Set.of("TX", "FT");

    /** Sex and gender answers are facts about the person, not results. */
    boolean isResult(Segment obx) {
        Questions questions = new Questions(reading.source());
        return questions.factOf(obx.first(3)).isEmpty()
                && !questions.asksOrientation(obx.first(3))
                && !obx.text(3).startsWith("AUSETAV");
    }

    /** Australian laboratories delete a whole report with one OBX whose code is ALL. */
    boolean deletesAll(OrderSegments order) {
        return order.named("OBX").stream().anyMatch(ResultMapping::deletesAll);
    }

    static boolean supersedes(OrderSegments order) {
        return order.named("OBR").stream().anyMatch(obr -> obr.code(25).matches("[CMXDW]"))
                || order.named("OBX").stream().anyMatch(obx -> obx.code(11).matches("[CDW]"));
    }

    /**
     * An order's OBX segments, mapped.
     *
     * @param results each under every OBX that it came from
     * @param rendering the first that is plain text, whose lines change as a result's do
     */
    record Mapped(Map<Segment, Care.Result> results, Care.@Nullable Result rendering) {}

    Mapped of(OrderSegments order, DiagnosticReport report, String reportKey) {
        Map<Segment, Care.Result> results = new LinkedHashMap<>();
        Care.Result rendering = null;
        Map<String, Integer> seen = new HashMap<>();
        for (List<Owner> lines : joinedLines(order.withNotes("OBX"))) {
            List<Segment> all = lines.stream().map(Owner::head).toList();
            List<Segment> standing =
                    all.stream().filter(line -> !isWithdrawn(line)).toList();
            Segment obx = TEXT_STATUSES.stream()
                    .flatMap(status -> all.stream().filter(line -> line.code(11).equals(status)))
                    .findFirst()
                    .orElse(standing.isEmpty() ? all.get(0) : standing.get(0));
            String prose = (standing.isEmpty() ? all : standing)
                    .stream().map(line -> line.prose(5)).collect(Collectors.joining("\n"));
            if (PresentedForms.isForm(obx, prose)) {
                new PresentedForms(reading.findings()).of(obx, prose).ifPresent(report::addPresentedForm);
                ResultFacts facts = facts(obx, all, order);
                if (rendering == null
                        && PresentedForms.isPlainText(obx)
                        && !facts.lines().isEmpty()) {
                    Observation text = new Observation()
                            .setStatus(status(obx, report.getStatus()))
                            .setValue(new StringType(prose));
                    rendering = new Care.Result(
                            new Care.Part<>("", text, "OBX"), 1, all.get(0).text(1), false, facts);
                }
            } else {
                String key = reportKey + "^" + testOf(obx);
                Observation observation = observation(obx, prose, report, order);
                lines.stream()
                        .flatMap(line -> line.following().stream())
                        .map(nte -> nte.prose(3))
                        .reduce((a, b) -> a + "\n" + b)
                        .filter(note -> !note.isBlank())
                        .ifPresent(note -> observation.addNote().setText(note.strip()));
                boolean keepsValue = obx.code(11).matches("[IO]")
                        || (prose.isBlank() && !obx.clears(5) && !obx.code(11).matches("[CXN]"));
                Care.Result result = new Care.Result(
                        new Care.Part<>(key, observation, "OBX", cleared(obx, lines.get(0), order)),
                        seen.merge(key, 1, Integer::sum),
                        all.get(0).text(1),
                        keepsValue,
                        facts(obx, all, order));
                lines.forEach(line -> results.put(line.head(), result));
            }
        }
        BloodPressures.join(results);
        return new Mapped(results, rendering);
    }

    private static Set<String> cleared(Segment obx, Owner first, OrderSegments order) {
        return SpecimenMapping.cleared(order)
                .by(obx, 6, "value") // else a new value keeps the stored unit
                .by(obx, 7, "referenceRange")
                .by(obx, 8, "interpretation")
                .by(obx, 14, "effective")
                .by(obx, 15, "performer")
                .by(obx, 16, "performer")
                .by(obx, 23, "performer")
                .by(obx, 20, "bodySite")
                .by(first.following().stream().findFirst().orElse(null), 3, "note")
                .paths();
    }

    private ResultFacts facts(Segment obx, List<Segment> all, OrderSegments order) {
        NavigableMap<Integer, Optional<String>> lines = new TreeMap<>();
        for (Segment line : PROSE.contains(obx.code(2)) && !obx.code(11).matches("[XNIO]") ? all : List.<Segment>of()) {
            // Some senders give every line the same OBX-1, or none.
            int setId = Math.max(NumberUtils.toInt(line.text(1)), lines.isEmpty() ? 0 : lines.lastKey() + 1);
            lines.put(setId, Optional.of(line.prose(5)).filter(text -> !isWithdrawn(line)));
        }
        // Some senders stamp each version's own time on its results.
        boolean isRestamped = order.first("OBR")
                .filter(obr ->
                        obx.text(14).equals(obr.text(22)) && !obx.text(14).equals(obr.text(7)))
                .isPresent();
        return new ResultFacts(
                MessageContext.codesOf(obx.first(3)).stream()
                        .map(code -> "^" + code + "^" + obx.raw(4))
                        .toList(),
                obx.text(4),
                !isRestamped && Elements.knownToTheDay(reading.times().of(obx, 14)),
                lines.values().stream()
                                .allMatch(line -> line.filter(String::isBlank).isPresent())
                        ? Map.of()
                        : lines,
                all.stream().allMatch(line -> line.code(11).equals("B")),
                Isolates.partOf(obx, order),
                SpecimenMapping.placeOf(obx, order),
                "");
    }

    private static boolean isWithdrawn(Segment obx) {
        return obx.code(11).equals("D") || obx.code(11).equals("W");
    }

    /** Text that is sent one OBX to a line is one result. */
    private List<List<Owner>> joinedLines(List<Owner> all) {
        List<List<Owner>> groups = new ArrayList<>();
        Segment previous = null;
        for (Owner owner : all) {
            Segment obx = owner.head();
            if (!isResult(obx) || deletesAll(obx)) {
                continue;
            }
            boolean continues = previous != null
                    && PROSE.contains(obx.code(2))
                    && obx.code(2).equals(previous.code(2))
                    && testOf(obx).equals(testOf(previous))
                    && (obx.text(14).isEmpty()
                            || obx.text(14).equals(previous.text(14))
                            || previous.text(14).isEmpty()
                            || obx.code(11).matches("[BC]"))
                    && obx.code(11).matches("[XNIO]") == previous.code(11).matches("[XNIO]");
            if (!continues) {
                groups.add(new ArrayList<>());
            }
            groups.get(groups.size() - 1).add(owner);
            previous = obx;
        }
        return groups;
    }

    private Observation observation(Segment obx, String prose, DiagnosticReport report, OrderSegments order) {
        Observation observation =
                new Observation().setCode(reading.mandatoryConcept(obx, 3)).setStatus(status(obx, report.getStatus()));
        Optional<VitalSign> sign = VitalSign.of(observation.getCode());
        categorise(
                observation,
                sign.isPresent(),
                report,
                order.first("OBR").map(obr -> obr.code(24)).orElse(""));
        observation
                .setPerformer(new Participants(reading).performers(obx, order.after(obx)))
                .setBodySite(bodySite(obx));
        DateTimeType own = reading.times().of(obx, 14);
        DateTimeType ofReport =
                report.hasEffective() ? report.getEffectiveDateTimeType().copy() : null;
        observation.setEffective(
                Elements.knownToTheDay(own)
                        ? own
                        : Elements.knownToTheDay(ofReport) ? ofReport : Elements.unknown(new DateTimeType()));
        new ResultValues(reading).fill(observation, obx, prose);
        new ResultValues(reading).addRange(observation, obx);
        if (sign.isPresent() && !PROSE.contains(obx.code(2))) {
            BloodPressures.split(observation);
            VitalUnits.normalise(observation, sign.get());
        }
        obx.repeats(8).stream()
                .map(MessageContext::coded)
                .filter(flag -> !flag.isEmpty())
                .forEach(
                        flag -> observation.addInterpretation(reading.codes().mapped("interpretation", flag, "OBX-8")));
        return observation;
    }

    /** AU Core takes a coded site only with a SNOMED CT code. */
    private @Nullable CodeableConcept bodySite(Segment obx) {
        CodeableConcept site = reading.term(obx.first(20));
        return site == null || site.getCoding().stream().anyMatch(coding -> Uris.SNOMED.equals(coding.getSystem()))
                ? site
                : new CodeableConcept()
                        .setText(MessageContext.coded(obx.first(20)).words());
    }

    /** A vital sign gets its own profile when it is saved. One from a laboratory, such as a blood gas, is also a result. */
    private static void categorise(
            Observation observation, boolean isVitalSign, DiagnosticReport report, String section) {
        CodeableConcept category = report.hasCategory()
                ? report.getCategoryFirstRep().copy()
                : Elements.concept(Uris.OBSERVATION_CATEGORY, "laboratory", "Laboratory");
        boolean isPathology =
                category.hasCoding(Uris.OBSERVATION_CATEGORY, "laboratory") && (report.hasCategory() || !isVitalSign);
        if (isVitalSign) {
            observation.addCategory(VitalProfiles.category());
        }
        if (isPathology || !isVitalSign) {
            observation.addCategory(category);
        }
        if (isPathology && DISCIPLINES.contains(section)) {
            observation.addCategory(Elements.concept(Uris.DIAGNOSTIC_SERVICE, section, null));
        }
        boolean isImaging = !isVitalSign && category.hasCoding(Uris.OBSERVATION_CATEGORY, "imaging");
        observation
                .getMeta()
                .addProfile(
                        isImaging
                                ? Uris.AU_BASE + "au-imagingresult"
                                : Uris.AU_CORE
                                        + (isPathology ? "au-core-diagnosticresult-path" : "au-core-diagnosticresult"));
    }

    /** HL7 table 0085. An OBX with no status has its report's. */
    private ObservationStatus status(Segment obx, DiagnosticReportStatus ofReport) {
        return switch (obx.code(11)) {
            case "F", "U", "V", "N" -> ObservationStatus.FINAL;
            case "C" -> ObservationStatus.CORRECTED;
            case "A", "B" -> ObservationStatus.AMENDED;
            case "P", "R", "S" -> ObservationStatus.PRELIMINARY;
            case "I", "O" -> ObservationStatus.REGISTERED;
            case "X" -> ObservationStatus.CANCELLED;
            case "D", "W" -> ObservationStatus.ENTEREDINERROR;
            case "" -> ofReport == DiagnosticReportStatus.PARTIAL
                    ? ObservationStatus.PRELIMINARY
                    : ObservationStatus.fromCode(ofReport.toCode());
            default -> {
                reading.findings()
                        .leftOut("OBX-11", "the status " + Findings.quote(obx.text(11)) + " is not in HL7 table 0085");
                yield ObservationStatus.UNKNOWN;
            }
        };
    }

    private static String testOf(Segment obx) {
        return MessageContext.coded(obx.first(3)).codeOrText() + "^" + obx.raw(4);
    }

    private static boolean deletesAll(Segment obx) {
        return obx.code(3).equals("ALL") && obx.code(11).equals("D");
    }
}
