package au.bowerbird.meaning;

import au.bowerbird.change.Internal;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.hl7.fhir.r4.model.DecimalType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Quantity;
import org.hl7.fhir.r4.model.StringType;
import org.hl7.fhir.r4.model.Type;
import org.jspecify.annotations.Nullable;

/** A vital sign's unit, in the one UCUM form that its profile takes. The sign says what a bare C or F means. */
@Internal
public final class VitalUnits {
    /** The id of a quantity that was sent in another unit, which a later value without one must not inherit. */
    public static final String CONVERTED = "bb.converted";

    /** @param places how far the decimal point moves to the right */
    private record Spelling(String ucum, int places, Pattern form) {
        Spelling(String ucum, int places, String form) {
            this(ucum, places, Pattern.compile(form, Pattern.CASE_INSENSITIVE));
        }
    }

    private static final List<Spelling> SPELLINGS = List.of(
            new Spelling("/min", 0, "[br]pm|(1|b|br|\\{?(beat|breath)s?}?)?(/|per)min(ute)?"),
            new Spelling("%", 0, "%|percent"),
            new Spelling("Cel", 0, "(°|º|o|deg(rees?)?)?c(el(sius)?)?"),
            new Spelling("[degF]", 0, "(°|º|o|deg(rees?)?)?f(ahrenheit)?|\\[degF]"),
            new Spelling("cm", 0, "cms?|centimet(re|er)s?"),
            new Spelling("cm", 2, "m|met(re|er)s?"),
            new Spelling("cm", -1, "mm|millimet(re|er)s?"),
            new Spelling("[in_i]", 0, "in|inch(es)?|\\[in_(i|us)]"),
            new Spelling("kg", 0, "kgs?|kilo(gram)?s?"),
            new Spelling("g", 0, "g|gms?|grams?"),
            new Spelling("[lb_av]", 0, "lbs?|pounds?|\\[lb_av]"),
            new Spelling("kg/m2", 0, "kg/m(\\^?2|²)"),
            new Spelling("mm[Hg]", 0, "mm[\\[(]?hg[])]?"));
    private static final Pattern MEASURE = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,6})?) ?(\\D.*)");

    private VitalUnits() {}

    /**
     * Puts a value in the sign's standard unit code. It also reads a text such as "70 kg". A value in a unit that the
     * sign does not take stays as it is.
     */
    public static void normalise(Observation observation, VitalSign sign) {
        Type value = observation.getValue();
        Quantity quantity = value instanceof Quantity sent
                ? sent
                : value instanceof StringType text ? measure(text.getValue()) : null;
        if (quantity != null && normalise(quantity, sign)) {
            observation.setValue(quantity);
        }
    }

    /** Returns whether the sign takes its unit. */
    public static boolean normalise(Quantity quantity, VitalSign sign) {
        String unit = StringUtils.deleteWhitespace(
                quantity.hasCode() ? quantity.getCode() : StringUtils.defaultString(quantity.getUnit()));
        Spelling known = SPELLINGS.stream()
                .filter(spelling -> sign.takes(spelling.ucum())
                        && spelling.form().matcher(unit).matches())
                .findFirst()
                .orElse(null);
        if (known == null) {
            return false;
        }
        if (known.places() != 0) {
            quantity.setValueElement(new DecimalType(
                            quantity.getValue().movePointRight(known.places()).toPlainString()))
                    .setUnit(known.ucum())
                    .setId(CONVERTED);
        }
        quantity.setSystem(Units.UCUM).setCode(known.ucum());
        return true;
    }

    private static @Nullable Quantity measure(String text) {
        Matcher measure = MEASURE.matcher(text.strip());
        return measure.matches()
                ? new Quantity()
                        .setValueElement(new DecimalType(new BigDecimal(measure.group(1)).toPlainString()))
                        .setUnit(measure.group(2))
                : null;
    }
}
