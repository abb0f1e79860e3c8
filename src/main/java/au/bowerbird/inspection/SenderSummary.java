package au.bowerbird.inspection;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Person;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.mapping.MessageMapping;
import au.bowerbird.meaning.SexField;
import au.bowerbird.meaning.SexTables;
import au.bowerbird.source.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one sender's messages hold. */
final class SenderSummary {
    private static final String NOTHING = "nothing";
    private static final int MOST_QUESTIONS = 2000;
    private static final int MOST_SEGMENT_NAMES = 100;

    final Source source;
    private final String application;
    private final String facility;
    private final Map<String, Long> types = new TreeMap<>();
    /** Each segment's fields, with whether any message's was read. */
    private final Map<String, Map<Integer, Boolean>> fields = new LinkedHashMap<>();

    private final Map<String, DistinctValues> answers = new LinkedHashMap<>();
    /** Whether each OBX-3 is about sex or gender. */
    private final Map<String, Boolean> questions = new HashMap<>();

    private final Set<String> pid8 = new HashSet<>();
    private final Set<String> unknownCodes = new TreeSet<>();
    private final Set<String> unknownFields = new TreeSet<>();

    SenderSummary(Hl7Message first, Source source) {
        this.source = source;
        this.application = first.application();
        this.facility = first.facility();
    }

    String name() {
        return Findings.quote(application) + " at " + Findings.quote(facility);
    }

    void count(Hl7Message message) {
        types.merge(message.type(), 1L, Long::sum);
    }

    /** Call this after the message is mapped, and before anything else reads it. */
    void noteFields(Hl7Message message) {
        for (Segment segment : message.segments().subList(1, message.segments().size())) {
            if (fields.size() < MOST_SEGMENT_NAMES || fields.containsKey(segment.name())) {
                var known = fields.computeIfAbsent(segment.name(), unused -> new TreeMap<>());
                segment.fieldsRead().forEach((field, wasRead) -> known.merge(field, wasRead, Boolean::logicalOr));
            }
        }
        message.segments().forEach(segment -> noteAnswers(message, segment));
    }

    void report(Report report) {
        List<List<String>> rows = new ArrayList<>();
        fields.forEach((segment, filled) -> filled.keySet().stream()
                .filter(field -> field > 1
                        || filled.getOrDefault(field, false)
                        || segment.startsWith("Z")) // most segments start with a count
                .collect(Collectors.groupingBy(
                        field -> filled.getOrDefault(field, false) ? Targets.of(segment, field, source) : "left out",
                        LinkedHashMap::new,
                        Collectors.mapping(String::valueOf, Collectors.joining(", "))))
                .forEach((target, numbers) -> rows.add(List.of(segment + "-" + numbers, target))));
        report.list(
                "The sender " + name() + " is the source " + source.name() + ". It sends "
                        + types.entrySet().stream()
                                .map(type -> type.getKey() + " x " + type.getValue())
                                .collect(Collectors.joining(", "))
                        + ", with these fields:",
                rows);
        answers.forEach((field, values) -> values.report(report, "Its values of " + field + ":"));
    }

    void match(SourceFileDraft draft) {
        if (!application.isEmpty()) {
            draft.under("match").set("application", SourceFileDraft.quoted(application), "");
        }
        if (!facility.isEmpty()) {
            draft.under("match").set("facility", SourceFileDraft.quoted(facility), "");
        }
    }

    void ask(SourceFileDraft draft) {
        if (answers.containsKey("PID-8")) {
            SexQuestions.meaning(draft, source, "PID-8");
            SexQuestions.digits(draft, SexTables.administrative(source), pid8, false);
        }
        String which = " Write sex-at-birth, gender-identity, pronouns, clinical-sex or recorded-sex-or-gender.";
        unknownCodes.forEach(code ->
                draft.under("obx-codes").ask(code, "recorded-sex-or-gender", "What does this OBX ask?" + which));
        unknownFields.forEach(field ->
                draft.under("fields").ask(field, "recorded-sex-or-gender", "What does this field hold?" + which));
    }

    private void noteAnswers(Hl7Message message, Segment segment) {
        switch (segment.name()) {
            case "PID" -> {
                add("PID-8", segment.raw(8), message, segment);
                if (segment.raw(8).matches("[012]")) {
                    pid8.add(segment.raw(8));
                }
            }
            case "GSP" -> add("GSP-5 for " + Findings.quote(segment.text(4)), segment.raw(5), message, segment);
            case "GSR" -> add("GSR-4 for " + Findings.quote(segment.text(5)), segment.raw(4), message, segment);
            case "GSC" -> add("GSC-4", segment.raw(4), message, segment);
            case "OBX" -> noteObservation(message, segment);
            default -> segment.fieldsRead().keySet().forEach(field -> noteOwnField(message, segment, field));
        }
    }

    private void noteObservation(Hl7Message message, Segment obx) {
        String code = obx.text(3);
        if (!questions.containsKey(code)
                && questions.size() < MOST_QUESTIONS
                && !obx.raw(5).isEmpty()) {
            boolean isKnown = !meaningAlone(message, obx, "OBX-5").equals(NOTHING);
            boolean soundsLikeOne = Columns.ABOUT_SEX.matcher(obx.raw(3)).matches()
                    && !obx.raw(3).matches("(?i).*(hormone|chromosom|fo?etal|76690-7).*")
                    && !source.messages().obxCodes().containsKey(code);
            questions.put(code, isKnown || soundsLikeOne);
            if (soundsLikeOne && !isKnown) {
                unknownCodes.add(code);
            }
        }
        if (questions.getOrDefault(code, false)) {
            add("OBX-5 for " + Findings.quote(code), obx.raw(5), message, obx);
        }
    }

    /** A Z-segment's field is shown only where it holds a known word, since it may hold anything. */
    private void noteOwnField(Hl7Message message, Segment segment, int field) {
        boolean isNamed = source.messages().fields().entrySet().stream()
                .anyMatch(named -> segment.is(named.getKey().segment())
                        && named.getKey().field() == field
                        && !named.getValue().equals("name-to-use"));
        if (isNamed) {
            add(segment.at(field), segment.raw(field), message, segment);
        } else if (segment.name().startsWith("Z")
                && segment.text(field).matches("(?i)[mf]|(?!unk|not |ask|decl)\\D{3,}")
                && Stream.of("sex-at-birth", "gender-identity", "pronouns")
                        .anyMatch(table -> source.table(table).find(segment.text(field)) != null)) {
            unknownFields.add(segment.at(field));
            answers.computeIfAbsent(segment.at(field), unused -> new DistinctValues())
                    .add(segment.text(field), () -> "not used");
        }
    }

    private void add(String field, String value, Hl7Message message, Segment segment) {
        if (!value.isEmpty() && (answers.size() < MOST_SEGMENT_NAMES || answers.containsKey(field))) {
            answers.computeIfAbsent(field, unused -> new DistinctValues())
                    .add(value, () -> meaningAlone(message, segment, field));
        }
    }

    /** Maps an update that has only this segment, so that the answer is the mapping's own. */
    private String meaningAlone(Hl7Message message, Segment segment, String field) {
        String start = message.msh().line().substring(0, 4);
        String component = message.msh().raw(2).substring(0, 1);
        String lines = ("|||||||ADT^A08|1|P|2.5\r" + (segment.is("PID") ? "" : "PID|1||1\r"))
                .replace("|", start.substring(3))
                .replace("^", component);
        // A GSC's later fields may give it to an order, which is not there.
        String line = segment.is("GSC")
                ? String.join(start.substring(3), "GSC", "1", "S", "", segment.raw(4))
                : segment.line();
        try {
            Hl7Message alone =
                    Hl7Message.read(Hl7Message.bytesOf(start + message.msh().raw(2) + lines + line));
            Person person = MessageMapping.map(alone, source, new Findings())
                    .patients()
                    .get(0)
                    .person();
            return DistinctValues.meaningOf(
                    new SexField(person.administrativeSex(), person.statements()),
                    said -> !field.startsWith("Z") || said.equals(field) || said.startsWith(field + "."));
        } catch (Refusal refusal) {
            return NOTHING;
        }
    }
}
