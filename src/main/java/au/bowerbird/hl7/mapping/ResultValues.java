package au.bowerbird.hl7.mapping;

import static java.util.Objects.requireNonNullElse;

import au.bowerbird.change.Elements;
import au.bowerbird.change.Findings;
import au.bowerbird.change.Uris;
import au.bowerbird.hl7.Segment;
import au.bowerbird.hl7.Value;
import au.bowerbird.meaning.Coded;
import au.bowerbird.meaning.Units;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Observation.ObservationReferenceRangeComponent;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.Quantity.QuantityComparator;
import org.hl7.fhir.r4.model.Range;
import org.hl7.fhir.r4.model.Ratio;
import org.hl7.fhir.r4.model.StringType;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** OBX-5 to a value, by OBX-2. What does not fit its type stays whole, as text. */
record ResultValues(MessageContext reading) {
    /** The statuses that give no value, each with its absent reason. */
    private static final Map<String, String> WITHOUT_VALUE =
            Map.of("X", "not-performed", "N", "not-asked", "I", "temp-unknown", "O", "temp-unknown");

    private static final Pattern NUMBER =
            Pattern.compile("(<=|>=|<|>|=|)\\s*([+-]?(?:\\d{1,30}\\.?\\d{0,30}|\\.\\d{1,30}))");

    private static final String LIMIT = "([+-]?(?:\\d{1,30}(?:\\.\\d{1,30})?|\\.\\d{1,30}))";
    private static final Pattern BETWEEN = Pattern.compile(LIMIT + " ?(?:-|–|to) ?" + LIMIT);
    private static final Pattern ONE_SIDED = Pattern.compile("(<=?|>=?|≤|≥) ?" + LIMIT);

    /** OBX-7 as it was sent, and its limits where it is only those. OBX-10 says that it is a population's normal range. */
    void addRange(Observation observation, Segment obx) {
        String text = obx.prose(7).strip();
        if (text.isEmpty()) {
            return;
        }
        ObservationReferenceRangeComponent range =
                observation.addReferenceRange().setText(text);
        if (obx.code(10).matches("[ABNRS]|SP|ST")) {
            range.setType(Elements.concept(Uris.HL7_CODES + "referencerange-meaning", "normal", "Normal Range"));
        }
        String limits = StringUtils.removeEnd(
                        StringUtils.strip(text, "()[] "), unitOf(obx).codeOrText())
                .strip();
        Matcher between = BETWEEN.matcher(limits);
        Matcher oneSided = ONE_SIDED.matcher(limits);
        if (between.matches() && new BigDecimal(between.group(1)).compareTo(new BigDecimal(between.group(2))) <= 0) {
            range.setLow(quantity(between.group(1), obx)).setHigh(quantity(between.group(2), obx));
        } else if (oneSided.matches()) {
            boolean isUpper = oneSided.group(1).matches("<=?|≤");
            range.setLow(isUpper ? null : quantity(oneSided.group(2), obx))
                    .setHigh(isUpper ? quantity(oneSided.group(2), obx) : null);
        }
    }

    void fill(Observation observation, Segment obx, String prose) {
        String absent = WITHOUT_VALUE.get(obx.code(11));
        List<Value> values =
                obx.repeats(5).stream().filter(value -> !value.isEmpty()).toList();
        if (absent != null || prose.isBlank() || (values.isEmpty() && !isText(obx))) {
            observation.setDataAbsentReason(
                    Elements.concept(Uris.ABSENT_REASON, requireNonNullElse(absent, "unknown"), null)
                            .setText(isText(obx) ? prose.strip() : ""));
        } else if (isText(obx)) {
            boolean lacksUnit = obx.code(2).equals("ST")
                    && prose.chars().anyMatch(Character::isDigit)
                    && !prose.endsWith(unitOf(obx).codeOrText());
            observation.setValue(
                    new StringType(lacksUnit ? prose + " " + unitOf(obx).codeOrText() : prose));
        } else if (values.size() == 1) {
            observation.setValue(value(obx, values.get(0), prose));
        } else {
            values.forEach(value -> observation
                    .addComponent()
                    .setCode(observation.getCode().copy())
                    .setValue(value(obx, value, prose)));
        }
    }

    private static boolean isText(Segment obx) {
        return !Set.of("NM", "SN", "CE", "CWE", "CNE", "CF", "IS", "ID", "DT", "DTM", "TS")
                .contains(obx.code(2));
    }

    private Type value(Segment obx, Value value, String prose) {
        Type typed =
                switch (obx.code(2)) {
                    case "NM" -> value.text(2).isEmpty() ? quantity(value.text(), obx) : null;
                    case "SN" -> structured(value, obx);
                    case "DT", "DTM", "TS" -> new Times(reading.times().zone(), new Findings())
                            .of(value.text(), "OBX-5");
                    default -> MessageContext.coded(value).isEmpty() ? null : reading.concept(value);
                };
        if (typed != null) {
            return typed;
        }
        if (obx.code(2).equals("SN")) {
            return new StringType(MessageContext.joined(
                    " ", value.text(1) + value.text(2) + value.text(3) + value.text(4), obx.text(6)));
        }
        reading.findings()
                .irregular(
                        "OBX-5",
                        "result " + obx.occurrence() + " is not of its type " + obx.code(2) + "; kept as text");
        return new StringType(MessageContext.joined(" ", prose, obx.text(6)));
    }

    /** SN is comparator, number, separator, number. */
    private @Nullable Type structured(Value sn, Segment obx) {
        Quantity first = quantity(sn.text(1) + sn.text(2), obx);
        Quantity second = quantity(sn.text(4), obx);
        if (first == null || (sn.text(3).isEmpty() && sn.text(4).isEmpty())) {
            return first;
        }
        if (second == null || second.hasComparator()) {
            return null;
        }
        return switch (sn.text(3)) {
            case "-" -> first.hasComparator() || first.getValue().compareTo(second.getValue()) > 0
                    ? null
                    : new Range().setLow(first).setHigh(second);
            case ":", "/" -> new Ratio()
                    .setNumerator(first)
                    .setDenominator(new Quantity().setValueElement(second.getValueElement()));
            default -> null;
        };
    }

    private @Nullable Quantity quantity(String text, Segment obx) {
        Matcher number = NUMBER.matcher(text);
        if (!number.matches()) {
            return null;
        }
        Quantity quantity =
                new Quantity().setValueElement(new DecimalType(new BigDecimal(number.group(2)).toPlainString()));
        if (!number.group(1).isEmpty() && !number.group(1).equals("=")) {
            quantity.setComparator(QuantityComparator.fromCode(number.group(1)));
        }
        return withUnit(quantity, obx);
    }

    private Quantity withUnit(Quantity quantity, Segment obx) {
        Units.ucum(reading.source(), unitOf(obx))
                .or(() -> Units.ucum(reading.source(), MessageContext.alternate(obx.first(6))))
                .ifPresent(code -> quantity.setSystem(Units.UCUM).setCode(code));
        return quantity.setUnit(unitOf(obx).codeOrText());
    }

    private static Coded unitOf(Segment obx) {
        Value sent = obx.first(6);
        // x10^9/L is often sent with its caret unescaped.
        return sent.text(1).endsWith("10") && sent.text(2).matches("\\d+/.*")
                ? Coded.plain(sent.text(1) + "^" + sent.text(2))
                : new Coded(sent.text(1), sent.text(2), sent.text(3));
    }
}
