package au.bowerbird.hl7.mapping;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Numbered;
import au.bowerbird.hl7.Hl7Message;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Authority;
import au.bowerbird.meaning.Coded;
import au.bowerbird.meaning.Codes;
import au.bowerbird.source.Source;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.CodeableConcept;
import org.hl7.fhir.r4.model.Coding;
import org.hl7.fhir.r4.model.DateTimeType;
import org.jspecify.annotations.Nullable;

/** What every segment's mapping needs to know about the message that is being mapped. */
record MessageContext(
        Hl7Message message, String code, Codes codes, Times times, Set<String> routineTimes, Parties parties) {
    MessageContext(Hl7Message message, Source source, Findings findings) {
        this(
                message,
                message.code(),
                new Codes(source, findings),
                Times.of(message, source.zone(), findings),
                new HashSet<>(),
                new Parties());
    }

    boolean produces(String resourceType) {
        return Products.include(resourceType, this);
    }

    boolean isAdt() {
        return code.equals("ADT");
    }

    boolean isOfStaff() {
        return code.equals("PMU") || code.equals("MFN");
    }

    /** When the message was sent, if it says. */
    @Nullable
    DateTimeType sent() {
        return times.of(message.msh(), 7);
    }

    /** True for MSH-7 and any OBR-7. Senders put these in OBX-14 when they do not know when an answer was given. */
    boolean isRoutineTime(@Nullable DateTimeType time) {
        if (time != null && routineTimes.isEmpty()) {
            Times quiet = new Times(times.zone(), new Findings());
            for (Segment segment : message.segments()) {
                if (segment.is("MSH") || segment.is("OBR")) {
                    DateTimeType routine = quiet.of(segment, 7);
                    routineTimes.add(routine == null ? "" : routine.getValueAsString());
                }
            }
        }
        return time != null && routineTimes.contains(time.getValueAsString());
    }

    Source source() {
        return codes.source();
    }

    Findings findings() {
        return codes.findings();
    }

    /** Whose numbers these are when a field does not say. */
    Authority sender() {
        return new Authority(source().numbering().authority(), "")
                .or(new Authority(message.facility(), ""))
                .or(new Authority(message.application(), ""))
                .or(new Authority(source().name(), ""));
    }

    /** MSH-4's universal id, when MSH-4 is what {@link #sender} gives. */
    String sendersUniversalId() {
        return source().numbering().authority().isEmpty()
                ? message.msh().first(4).text(2)
                : "";
    }

    Numbered numbered(Numbered.Role role, String value, Authority named) {
        return new Numbered(role, value, named.or(sender()).name(), named.universalId(), !named.isEmpty());
    }

    /** CX-4, an HD. */
    static Authority authorityOfCx(Value cx) {
        return new Authority(cx.part(4).text(1), cx.part(4).text(2));
    }

    static Authority authorityOfEi(Value ei) {
        return new Authority(ei.text(2), ei.text(3));
    }

    /** A CE or CWE's first code, or its alternate when it has none; CWE-9 is the original text. */
    static Coded coded(Value cwe) {
        Coded first = new Coded(cwe.text(1), cwe.part(2).wholeText(), cwe.text(3));
        Coded chosen = first.code().isEmpty() && !cwe.text(4).isEmpty() ? alternate(cwe) : first;
        boolean onlyInOriginal = chosen.text().isEmpty()
                || (chosen.code().matches("OTH|UNK|LA46-8") && !cwe.text(9).isEmpty());
        return onlyInOriginal ? new Coded(chosen.code(), cwe.text(9), chosen.system()) : chosen;
    }

    /** Lists the code of a CWE, or its text when it has no code, and then its alternate code. */
    static List<String> codesOf(Value cwe) {
        return Stream.concat(
                        Stream.of(coded(cwe).codeOrText()),
                        Stream.of(cwe.text(4)).filter(code -> !code.isEmpty()))
                .distinct()
                .toList();
    }

    static Coded alternate(Value cwe) {
        return new Coded(cwe.text(4), cwe.text(5), cwe.text(6));
    }

    /** A CE or CWE as sent, with both of its codes. */
    CodeableConcept concept(Value cwe) {
        return withAlternate(codes.keepingCode(coded(cwe)), cwe);
    }

    CodeableConcept mandatoryConcept(Segment segment, int field) {
        if (coded(segment.first(field)).isEmpty()) {
            findings().irregular(segment.at(field), "it does not say what was tested; kept as an unknown test");
            return Elements.unknownConcept();
        }
        return concept(segment.first(field));
    }

    CodeableConcept withAlternate(CodeableConcept concept, Value cwe) {
        if (!cwe.text(1).isEmpty() && !cwe.text(4).isEmpty()) {
            for (Coding alternate : codes.asSent(alternate(cwe)).getCoding()) {
                if (concept.getCoding().stream()
                        .noneMatch(coding -> alternate.getCode().equals(coding.getCode()))) {
                    concept.addCoding(alternate);
                }
            }
        }
        return cwe.text(9).isEmpty() ? concept : concept.setText(cwe.text(9));
    }

    /** Works like {@link #concept}, but takes a lone word as text. It returns nothing if the field is empty. */
    @Nullable
    CodeableConcept term(Value cwe) {
        Coded sent = coded(cwe);
        return sent.isEmpty()
                ? null
                : sent.text().isEmpty() && sent.system().isEmpty()
                        ? withAlternate(
                                new CodeableConcept().setText(cwe.part(1).wholeText()), cwe)
                        : concept(cwe);
    }

    List<CodeableConcept> terms(Segment segment, int field) {
        return segment.repeats(field).stream()
                .flatMap(cwe -> Stream.ofNullable(term(cwe)))
                .collect(Collectors.toList());
    }

    static String joined(String separator, String... parts) {
        StringJoiner joined = new StringJoiner(separator);
        for (String part : parts) {
            if (!part.isEmpty()) {
                joined.add(part);
            }
        }
        return joined.toString();
    }

    static String firstOf(String... choices) {
        return requireNonNullElse(StringUtils.firstNonEmpty(choices), "");
    }
}
