package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Statement.Action;
import au.bowerbird.change.Statement.Channel;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Coded;
import au.bowerbird.source.CodeTable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Extension;

/**
 * Maps one person's GSP, GSR, OBX and named fields to statements. {@link ClinicalSexMapping} maps sex for clinical use.
 */
final class SexAndGenderMapping {
    private static final List<Fact> OF_GSP = List.of(Fact.GENDER_IDENTITY, Fact.PRONOUNS);
    private static final List<Fact> OF_GSR = List.of(Fact.SEX_AT_BIRTH, Fact.RECORDED);
    private static final Pattern PERIOD = Pattern.compile(
            "(?=.*\\d{8}|.*\\d\\^|\\^\\d)((19|20)\\d\\d[\\d.+-]*)?(\\^((19|[2-9]\\d)\\d\\d[\\d.+-]*)?)?");
    private static final String ISO_3166 = "urn:iso:std:iso:3166";
    private static final List<Coding> BIRTH_CERTIFICATE = List.of(
            new Coding(Uris.LOINC, "71230-7", "Birth certificate"),
            new Coding(Uris.SNOMED, "444561001", "Birth certificate"));

    private final MessageContext reading;
    private final StatementMapping mapping;
    private final Questions questions;
    private final List<Statement> statements = new ArrayList<>();
    /** The facts whose segment came as a snapshot, each with that segment's name. */
    private final Map<Fact, String> inSnapshot = new EnumMap<>(Fact.class);
    /** A fact that a segment names is not withdrawn, even when its value cannot be read. */
    private final Set<Fact> carried = EnumSet.noneOf(Fact.class);

    SexAndGenderMapping(MessageContext reading) {
        this.reading = reading;
        this.mapping = new StatementMapping(reading);
        this.questions = new Questions(reading.source());
    }

    List<Statement> statements(List<Segment> segments) {
        for (int i = 0; i < segments.size(); i++) {
            Segment segment = segments.get(i);
            switch (segment.name()) {
                case "GSP" -> gsp(segment);
                case "GSR" -> gsr(segment);
                case "OBX" -> obx(segment, segments.subList(i + 1, segments.size()));
                default -> {}
            }
        }
        Stream.concat(OF_GSR.stream(), OF_GSP.stream())
                .forEach(fact -> statements.addAll(mapping.ofNamedFields(fact, segments)));
        inSnapshot.forEach((fact, segment) -> {
            if (!carried.contains(fact)) {
                statements.add(0, Statement.removal(fact, Channel.SEGMENT, Action.WITHDRAW, segment + "-2"));
            }
        });
        return statements;
    }

    private void obx(Segment obx, List<Segment> following) {
        questions
                .factOf(obx.first(3))
                .filter(fact -> fact != Fact.CLINICAL_SEX)
                .flatMap(fact -> mapping.ofObx(fact, obx, following))
                .ifPresent(statement -> statements.addAll(mapping.repeated(statement, obx)));
    }

    private void gsp(Segment gsp) {
        if (StatementMapping.clearsAll(gsp)) {
            noteSnapshot(gsp, OF_GSP);
            return;
        }
        Optional<Fact> fact = questions.factOf(gsp.first(4)).filter(asked -> asked != Fact.CLINICAL_SEX);
        if (fact.isPresent()) {
            List<Extension> details = new ArrayList<>();

            boolean periodIsLate = gsp.first(6).isEmpty()
                    && PERIOD.matcher(gsp.prose(7).strip()).matches();
            if (periodIsLate) {
                reading.findings()
                        .irregular("GSP-7", "the comment is a period, which belongs in GSP-6; read as the period");
            }
            mapping.addPeriod(
                    details, OF_GSP.contains(fact.get()) ? "period" : "effectivePeriod", gsp, periodIsLate ? 7 : 6);
            StatementMapping.addText(details, "comment", periodIsLate ? "" : gsp.prose(7));
            add(fact.get(), gsp, 5, details, OF_GSP);
        } else if (deletesByInstanceAlone(gsp, 4)) {
            OF_GSP.forEach(either -> add(either, gsp, 5, List.of(), OF_GSP));
        } else if (!questions.asksOrientation(gsp.first(4))) {
            reading.findings()
                    .leftOut(
                            "GSP-4",
                            "the concept " + Findings.quote(gsp.text(4)) + " is not gender identity or pronouns");
        }
    }

    private void gsr(Segment gsr) {
        if (StatementMapping.clearsAll(gsr)) {
            noteSnapshot(gsr, OF_GSR);
        } else if (deletesByInstanceAlone(gsr, 5)) {
            add(Fact.RECORDED, gsr, 4, List.of(), OF_GSR);
            statements.add(statements.get(statements.size() - 1).retractingAs(Fact.SEX_AT_BIRTH));
        } else {
            Value label = gsr.first(5);
            Coded type = new Coded(label.text(1), label.text(2), label.text(3));
            CodeTable.Term term = reading.codes().term("recorded-type", type);
            boolean atBirth = questions.factOf(label).orElse(null) == Fact.SEX_AT_BIRTH
                    || (term != null && term.code().equals(Uris.SEX_AT_BIRTH_CODE));
            List<Extension> details = new ArrayList<>();
            if (!atBirth && !type.isEmpty()) {
                details.add(new Extension("type", reading.codes().mapped("recorded-type", type, "GSR-5")));
            }
            addRecordedDetails(details, gsr);
            add(atBirth ? Fact.SEX_AT_BIRTH : Fact.RECORDED, gsr, 4, details, OF_GSR);
        }
    }

    private void addRecordedDetails(List<Extension> details, Segment gsr) {
        mapping.addPeriod(details, "effectivePeriod", gsr, 9);
        DateTimeType acquired = reading.times().of(gsr, 8);
        if (acquired != null) {
            details.add(new Extension("acquisitionDate", acquired));
        }
        if (!gsr.first(6).isEmpty()) {
            details.add(new Extension("sourceDocument", sourceDocument(gsr.first(6))));
        }
        StatementMapping.addText(details, "sourceField", gsr.first(5).text(9));
        if (!gsr.first(7).isEmpty()) {
            details.add(new Extension("jurisdiction", jurisdiction(MessageContext.coded(gsr.first(7)))));
        }
        StatementMapping.addText(details, "comment", gsr.prose(10));
    }

    /** The table's coding, then the sender's standard ones. AU Base's example gives a birth certificate both of its codes. */
    private CodeableConcept sourceDocument(Value cwe) {
        Coded sent = MessageContext.coded(cwe);
        CodeableConcept document = reading.withAlternate(reading.codes().mapped("source-document", sent, "GSR-6"), cwe);
        List<Coding> more = new ArrayList<>(
                reading.codes().isStandard(sent) ? reading.codes().asSent(sent).getCoding() : List.of());
        if (Stream.concat(document.getCoding().stream(), more.stream()).anyMatch(coding -> BIRTH_CERTIFICATE.stream()
                .anyMatch(known -> known.is(coding.getSystem(), coding.getCode())))) {
            BIRTH_CERTIFICATE.forEach(coding -> more.add(coding.copy()));
        }
        more.stream()
                .filter(coding -> !document.hasCoding(coding.getSystem(), coding.getCode()))
                .forEach(document::addCoding);
        return document;
    }

    /** SA is a state, unless the sender says that it is ISO 3166's Saudi Arabia. */
    private CodeableConcept jurisdiction(Coded sent) {
        boolean iso = sent.system().toUpperCase(Locale.ROOT).matches("(URN:ISO:STD:)?ISO.?3166([_-]1)?|HL70399");
        if (iso && !sent.code().equals("AU")) {
            for (String country : Locale.getISOCountries()) {
                if (country.equals(sent.code())
                        || new Locale("", country).getISO3Country().equals(sent.code())) {
                    return Elements.concept(ISO_3166, country, null).setText(sent.text());
                }
            }
        }
        return reading.codes().mapped("jurisdiction", sent, "GSR-7");
    }

    private void add(Fact fact, Segment segment, int valueField, List<Extension> details, List<Fact> ofSegment) {
        carried.add(fact);
        mapping.ofSegment(fact, segment, valueField, details).ifPresent(statement -> {
            DateTimeType given = segment.is("GSR") ? reading.times().of(segment, 8) : null;
            statements.add(statement.givenAt(given));
            if (segment.code(2).equals("U") && !statement.instance().isEmpty()) {
                // An update may change what kind of entry its instance is.
                ofSegment.stream()
                        .filter(other -> other != fact)
                        .forEach(other -> statements.add(statement.retractingAs(other)));
            }
            // An order or result restates only what it needs, so what it leaves out is not withdrawn.
            if (segment.code(2).equals("S") && (reading.isAdt() || reading.isOfStaff())) {
                noteSnapshot(segment, ofSegment);
            }
        });
    }

    private void noteSnapshot(Segment segment, List<Fact> facts) {
        facts.forEach(fact -> inSnapshot.put(fact, segment.name()));
    }

    private static boolean deletesByInstanceAlone(Segment segment, int conceptField) {
        return segment.code(2).equals("D")
                && !segment.text(3).isEmpty()
                && segment.first(conceptField).isEmpty();
    }
}
