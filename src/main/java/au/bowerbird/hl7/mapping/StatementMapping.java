package au.bowerbird.hl7.mapping;

import au.bowerbird.change.Answer;
import au.bowerbird.change.Elements;
import au.bowerbird.change.Fact;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Statement;
import au.bowerbird.change.Statement.Action;
import au.bowerbird.change.Statement.Channel;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Answers;
import au.bowerbird.meaning.Coded;
import au.bowerbird.source.CodeTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.hl7.fhir.r4.model.DateTimeType;
import org.hl7.fhir.r4.model.Extension;
import org.hl7.fhir.r4.model.Period;
import org.hl7.fhir.r4.model.StringType;
import org.jspecify.annotations.Nullable;

/** Maps one segment or field to one statement, or to none when it gives no value. */
record StatementMapping(MessageContext reading) {
    private static final Set<String> RETRACTING = Set.of("D", "W");
    private static final Set<String> WITHOUT_VALUE = Set.of("X", "I", "N", "O");
    private static final Set<String> TEXT_TYPES = Set.of("ST", "TX", "FT");

    /** @param following the segments after the OBX, whose first NTEs are its comment */
    Optional<Statement> ofObx(Fact fact, Segment obx, List<Segment> following) {
        String status = obx.code(11);
        if (WITHOUT_VALUE.contains(status)) {
            return Optional.empty();
        }
        Value value = obx.first(5);
        boolean prose = TEXT_TYPES.contains(obx.code(2)) && value.text(3).isEmpty();
        Answer answer = prose && value.text(2).isEmpty()
                ? new Answers(reading.codes()).read(fact, Coded.plain(value.wholeText()), "OBX-5")
                : answer(fact, value, "OBX-5");
        boolean retracts = RETRACTING.contains(status) || obx.clears(5);
        if (answer == null && !retracts) {
            return Optional.empty();
        }
        List<Extension> details = new ArrayList<>();
        if (fact == Fact.RECORDED && obx.text(3).equals("46098-0")) {
            details.add(new Extension("type", Elements.concept(Uris.LOINC, "46098-0", "Sex")));
        }
        String comment = following.stream()
                .takeWhile(segment -> segment.is("NTE"))
                .map(nte -> nte.prose(3))
                .collect(Collectors.joining("\n"));
        addText(details, "comment", comment);
        DateTimeType observed = reading.times().of(obx, 14);
        return Optional.of(new Statement(
                fact,
                Channel.OBX,
                RETRACTING.contains(status) ? Action.RETRACT : retracts ? Action.CLEAR : Action.SET,
                answer,
                "",
                details,
                observed,
                List.of(),
                "OBX-5",
                reading.isRoutineTime(observed) ? null : observed,
                fact == Fact.SEX_AT_BIRTH ? new Participants(reading).performers(obx, following) : List.of()));
    }

    /** Each repetition of OBX-5 is an answer, as when a person uses two sets of pronouns. */
    List<Statement> repeated(Statement first, Segment obx) {
        List<Statement> all = new ArrayList<>(List.of(first));
        obx.repeats(5).stream()
                .skip(1)
                .map(value -> answer(first.fact(), value, "OBX-5"))
                .filter(Objects::nonNull)
                .forEach(answer -> all.add(first.answering(answer)));
        return all;
    }

    /** GSP, GSR or GSC, whose fields 2 and 3 are the action and the instance id. */
    Optional<Statement> ofSegment(Fact fact, Segment segment, int valueField, List<Extension> details) {
        String code = segment.code(2);
        if (code.equals("X")) {
            return Optional.empty();
        }
        if (!Set.of("S", "A", "U", "D", "").contains(code)) {
            reading.findings()
                    .leftOut(segment.at(2), "the action " + Findings.quote(code) + " is not one of S, A, U, D and X");
            return Optional.empty();
        }
        String field = segment.at(valueField);
        Answer answer = answer(fact, segment.first(valueField), field);
        if (segment.repeats(valueField).size() > 1) {
            reading.findings().leftOut(field, "it repeats, and each further value needs a segment of its own");
        }
        String instance = MessageContext.joined(
                "^", segment.first(3).text(1), segment.first(3).text(2));
        boolean retracts = code.equals("D") || segment.clears(valueField);
        if (answer == null && !retracts) {
            if (segment.first(valueField).isEmpty()) {
                reading.findings().leftOut(field, "the segment has no value");
            }
            return Optional.empty();
        }
        boolean adds = code.equals("A") || (!code.equals("S") && !instance.isEmpty());
        boolean clears = retracts && !code.equals("D") && instance.isEmpty();
        Action action = clears ? Action.CLEAR : retracts ? Action.RETRACT : adds ? Action.ADD : Action.SET;
        return Optional.of(
                new Statement(fact, Channel.SEGMENT, action, answer, instance, details, null, List.of(), field));
    }

    /** The fields that the source's file names for this fact. */
    List<Statement> ofNamedFields(Fact fact, List<Segment> segments) {
        List<Statement> statements = new ArrayList<>();
        reading.source().messages().fields().forEach((path, named) -> {
            if (!named.equals(fact.id())) {
                return;
            }
            for (Segment segment : segments.stream()
                    .filter(candidate -> candidate.is(path.segment()))
                    .toList()) {
                for (Value field : segment.repeats(path.field())) {
                    Value value = path.component() == 0 ? field : field.part(path.component());
                    Answer answer = answer(fact, value, path.toString());
                    if (answer != null) {
                        statements.add(Statement.set(fact, Channel.FIELD, answer, List.of(), path.toString()));
                    } else if (value.clears()) {
                        statements.add(Statement.removal(fact, Channel.FIELD, Action.CLEAR, path.toString()));
                    }
                }
            }
        });
        return statements;
    }

    /** True for a segment with {@code ""} in its first field, which clears all that the source sent in it. */
    static boolean clearsAll(Segment segment) {
        return segment.clears(1) || segment.clears(2);
    }

    void addPeriod(List<Extension> details, String part, Segment segment, int field) {
        Period period = reading.times().range(segment.first(field), segment.at(field));
        if (period != null) {
            details.add(new Extension(part, period));
        }
    }

    static void addText(List<Extension> details, String part, String text) {
        if (!text.isBlank()) {
            details.add(new Extension(part, new StringType(text.strip())));
        }
    }

    /** When a CWE has two codes, a standard one that the table knows beats a local one. */
    private @Nullable Answer answer(Fact fact, Value cwe, String field) {
        Coded sent = MessageContext.coded(cwe);
        Coded alternate = MessageContext.alternate(cwe);
        if (fact != Fact.RECORDED && !alternate.code().isEmpty()) {
            CodeTable table = reading.source().table(fact.id());
            boolean better = table.find(sent.code()) == null
                    || (reading.codes().isStandard(alternate)
                            && !reading.codes().isStandard(sent));
            sent = better && table.findLocal(sent.code()) == null && table.find(alternate.code()) != null
                    ? alternate
                    : sent;
        }
        return new Answers(reading.codes()).read(fact, sent, field);
    }
}
