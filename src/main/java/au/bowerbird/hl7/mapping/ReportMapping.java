package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.PatientSegments.OrderSegments;
import java.util.List;
import java.util.Set;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.DiagnosticReport;
import org.hl7.fhir.r4.model.DiagnosticReport.DiagnosticReportStatus;
import org.hl7.fhir.r4.model.InstantType;

/** OBR to a DiagnosticReport. */
record ReportMapping(MessageContext reading) {
    DiagnosticReport report(OrderSegments order, Segment obr) {
        DiagnosticReport report = new DiagnosticReport().setStatus(status(obr));
        report.getMeta().addProfile(Uris.AU_BASE + "au-diagnosticreport");
        report.setCode(reading.mandatoryConcept(obr, 4));
        report.setEffective(reading.times().of(obr, 7));
        DateTimeType issued = reading.times().of(obr, 22);
        if (issued != null && issued.getValueAsString().contains("T")) {
            report.setIssuedElement(new InstantType(issued.getValueAsString()));
        }
        if (!obr.text(24).isEmpty()) {
            report.addCategory(
                    reading.codes().mapped("diagnostic-service", MessageContext.coded(obr.first(24)), "OBR-24"));
        }
        report.setResultsInterpreter(
                new PractitionerMapping(reading).of(List.of(obr.first(32).part(1)), "OBR-32", role -> {}));
        if (!report.hasResultsInterpreter()) {
            report.setResultsInterpreter(new Participants(reading)
                    .inRole(
                            order.all().stream()
                                    .takeWhile(segment -> !segment.is("OBX"))
                                    .toList(),
                            "PRI"));
        }
        return report.setConclusion(order.withNotes("OBR").get(0).notes());
    }

    static Set<String> cleared(OrderSegments order, Segment obr) {
        Segment note =
                order.withNotes("OBR").get(0).following().stream().findFirst().orElse(null);
        return SpecimenMapping.cleared(order)
                .leaving(order.all(), "PRI", "resultsInterpreter:")
                .by(obr, 7, "effective")
                .by(obr, 22, "issued")
                .by(obr, 24, "category")
                .by(obr, 32, "resultsInterpreter")
                .by(note, 3, "conclusion")
                .paths();
    }

    /** HL7 table 0123. */
    private DiagnosticReportStatus status(Segment obr) {
        return switch (obr.code(25)) {
            case "O", "I", "S" -> DiagnosticReportStatus.REGISTERED;
            case "P" -> DiagnosticReportStatus.PRELIMINARY;
            case "A", "R" -> DiagnosticReportStatus.PARTIAL;
            case "F" -> DiagnosticReportStatus.FINAL;
            case "C", "M" -> DiagnosticReportStatus.CORRECTED;
            case "X" -> DiagnosticReportStatus.CANCELLED;
            case "D", "W" -> DiagnosticReportStatus.ENTEREDINERROR;
            case "" -> DiagnosticReportStatus.UNKNOWN;
            default -> {
                reading.findings()
                        .leftOut("OBR-25", "the status " + Findings.quote(obr.text(25)) + " is not in HL7 table 0123");
                yield DiagnosticReportStatus.UNKNOWN;
            }
        };
    }
}
