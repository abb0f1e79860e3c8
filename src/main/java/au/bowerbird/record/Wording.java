package au.bowerbird.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import au.bowerbird.change.Findings;
import au.bowerbird.change.Identity;
import au.bowerbird.change.Internal;
import au.bowerbird.change.PatientChange;
import au.bowerbird.change.Refusal;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.table.Row;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.Identifier;

/**
 * A record's own words, for searches and lists. Even one that was refused has some.
 *
 * @param text without its attachments
 * @param names its patients', as it gives them
 * @param number its first patient's first, or empty
 */
@Internal
public record Wording(String text, List<String> names, String number, String authority) {
    private static final Pattern ATTACHMENT = Pattern.compile("(?<![A-Za-z0-9+/=])[A-Za-z0-9+/=]{200,}+");

    public static Wording of(Incoming record, Mapper mapper) {
        try {
            return switch (record.format()) {
                case HL7 -> ofMessage(Hl7Message.read(record.raw()));
                case ROW -> ofRow(record, mapper);
                case DECISION -> ofText(new String(record.raw(), UTF_8));
            };
        } catch (RuntimeException | StackOverflowError unreadable) {
            return ofText(Hl7Message.textOf(record.raw()));
        }
    }

    private static Wording ofText(String text) {
        return new Wording(ATTACHMENT.matcher(text).replaceAll(" "), List.of(), "", "");
    }

    private static Wording ofMessage(Hl7Message message) {
        List<String> names = message.segments().stream()
                .filter(segment -> segment.is("PID"))
                .flatMap(pid -> Stream.concat(pid.repeats(5).stream(), pid.repeats(9).stream()))
                .map(name -> StringUtils.normalizeSpace(name.text(2) + " " + name.text(3) + " " + name.text(1)))
                .filter(name -> !name.isEmpty())
                .toList();
        Optional<Value> id = message.first("PID").map(pid -> pid.first(3));
        return new Wording(
                ofText(message.segments().stream().map(Segment::line).collect(Collectors.joining("\n")))
                        .text(),
                names,
                id.map(number -> number.text(1)).orElse(""),
                id.map(number -> number.text(4)).orElse(""));
    }

    /** A row has to be mapped to learn which of its cells are names. */
    private static Wording ofRow(Incoming record, Mapper mapper) {
        String text = String.join("\n", Row.read(record.raw()).cells());
        try {
            PatientChange patient =
                    mapper.map(record, new Findings()).patients().get(0);
            Optional<Identifier> id = patient.identity().recordNumbers().stream()
                    .map(Identity.RecordNumber::identifier)
                    .findFirst();
            return new Wording(
                    text,
                    patient.person().names().stream()
                            .flatMap(names -> names.values().stream())
                            .map(name -> StringUtils.normalizeSpace(name.getNameAsSingleString()))
                            .toList(),
                    id.map(Identifier::getValue).orElse(""),
                    id.map(number -> number.getAssigner().getDisplay()).orElse(""));
        } catch (Refusal refused) {
            return ofText(text);
        }
    }
}
